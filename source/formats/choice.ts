import {causeOf, UsageError} from '../support/errors.ts';
import {customFormat} from './custom/index.ts';
import {Detector} from './detector.ts';
import type {Format} from './format.ts';
import {general} from './general/index.ts';
import {formats, wrappers} from './list.ts';
import {layoutFormats} from './named/layout-list.ts';
import type {ReaderOptions} from './types.ts';

/** What people also call the formats. */
const aliases: Readonly<Record<string, string>> = {
	apache: 'access',
	'apache-access': 'access',
	nginx: 'access',
	'nginx-access': 'access',
	common: 'access',
	combined: 'access',
	logback: 'log4j',
	klog: 'glog',
	jsonl: 'json',
};

export const builtInDetector = new Detector(formats);

export function customFormatsOf({customFormats = {}}: ReaderOptions): Format[] {
	return Object.entries(customFormats).map(([name, definition]) => {
		try {
			return customFormat(name, definition);
		} catch (error) {
			throw new UsageError(`formats.${name}: ${causeOf(error)}`);
		}
	});
}

/** The formats that `--format` leaves to be tried. Containers' envelopes are opened whatever it says. */
export function forcedFormats(given: string, custom: readonly Format[]): readonly Format[] {
	const name = Object.hasOwn(aliases, given) ? aliases[given]! : given;
	const format = custom.find(format => format.name === given) ?? formats.find(format => format.name === name);
	if (format !== undefined) {
		return [format];
	}

	if (layoutFormats.some(format => format.name === name)) {
		return [general];
	}

	if (wrappers.some(wrapper => wrapper.name === name)) {
		return [...custom, ...formats];
	}

	if (name === 'plain') {
		return [];
	}

	const known = [...custom, ...formats, ...layoutFormats, ...wrappers].map(format => format.name);
	throw new UsageError(`--format: unknown format "${given}"; use one of ${[...known, 'plain'].sort().join(', ')}`);
}
