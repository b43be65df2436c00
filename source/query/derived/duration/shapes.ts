import type {DurationUnit} from '../../../records/columns/column.ts';
import {HOUR, MINUTE, SECOND} from '../../../support/duration.ts';
import {BARE, inUnit, parseQuantity, TIME} from '../../units.ts';
import {durationName} from './names.ts';

/** A duration found in a longer value. Without `unit`, the number is in milliseconds, because the value said so. */
export type FoundDuration = {readonly number: number; readonly unit?: DurationUnit};

/** Spans that start with no plain number and unit: .NET's and Python's `0:00:01.25`, and ISO's `PT1.25S`. */
export function parseWrittenSpan(text: string): number | undefined {
	const match =
		/^(\d+):(\d\d):(\d\d(?:\.\d+)?)$/.exec(text) ?? /^PT(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(text);
	if (!match) {
		return undefined;
	}

	const [, hours = '0', minutes = '0', seconds = '0'] = match;
	return Number(hours) * HOUR + Number(minutes) * MINUTE + inUnit(Number(seconds), SECOND);
}

/** HAProxy's `0/0/1/8/9`: the last timer is the whole request, in milliseconds. */
export function parseTimers(text: string): number | undefined {
	const last = /^(?:-?\d+\/){2,4}\+?(\d+)$/.exec(text)?.[1];
	return last === undefined ? undefined : Number(last);
}

/** The duration among the unnamed values that follow the combined format. */
export function findAppended(text: string): FoundDuration | undefined {
	const words = text.split(' ', 20).map(word => withoutLabel(word.replace(/^[[(*]+|[\])*,]+$/g, '')));
	const quantities = words.map(word => parseQuantity(word));
	// Traefik: `42 shop@docker http://10.0.0.2:80 12ms`.
	const stated = quantities.find(quantity => quantity?.kind === TIME);
	if (stated) {
		return {number: stated.value};
	}

	// nginx's $request_time, which comes before $upstream_response_time: `512 0.123 0.120`.
	const seconds = words.find(word => /^\d+\.\d{3}$/.test(word)) ?? words.find(word => /^\d+\.\d{4,}$/.test(word));
	if (seconds !== undefined) {
		return {number: Number(seconds), unit: 's'};
	}

	// Apache's `%T/%D` or `%T %D`: whole seconds, and then the same span in microseconds.
	const [, whole, microseconds] = /(?:^| )(\d+)[/ ](\d+)$/.exec(words.join(' ')) ?? [];
	if (microseconds !== undefined && Math.floor(Number(microseconds) / 1e6) === Number(whole)) {
		return {number: Number(microseconds), unit: 'us'};
	}

	// Apache's %D, alone or after combinedio's two sizes. Those two alone are no duration.
	const numbers = quantities.filter(quantity => quantity?.kind === BARE);
	const last = numbers.at(-1)?.value;
	if (last === undefined || (numbers.length !== 1 && numbers.length !== 3)) {
		return undefined;
	}

	return {number: last, unit: Number.isInteger(last) ? 'us' : 's'};
}

/** `0.123` for `response_time:0.123`. */
function withoutLabel(word: string): string {
	const colon = word.indexOf(':');
	return colon > 0 && durationName(word.slice(0, colon)) ? word.slice(colon + 1) : word;
}
