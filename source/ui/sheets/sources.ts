import type {ChannelInfo} from '../../engine/channel.ts';
import {formatBytes, formatCount} from '../../support/numbers.ts';
import {type ScreenLine, span, spread, wrapLine} from '../../terminal/line.ts';
import {sliceColumns} from '../../terminal/width.ts';
import {ListCursor} from '../model/list-cursor.ts';
import type {Monitor} from '../model/monitor.ts';
import {stateMark} from '../rows/state-mark.ts';
import type {Sheet, SheetContent} from './types.ts';

type Row = {readonly channel?: ChannelInfo; line(): ScreenLine};

/** Every source's state, and the notices so far. */
export class Sources implements Sheet {
	readonly name = 'sources';
	readonly choice = new ListCursor();
	readonly #monitor: Monitor;
	#rows: Row[] = [];

	constructor(monitor: Monitor) {
		this.#monitor = monitor;
		this.choice.index = 1;
	}

	get channel(): ChannelInfo | undefined {
		return this.#rows[this.choice.index]?.channel;
	}

	content(width: number): SheetContent {
		const {engine, messages, look} = this.#monitor;
		const {channels} = engine;
		const nameWidth = Math.min(
			width - 52,
			channels.reduce((most, {name}) => Math.max(most, name.length), 6),
		);
		const heading = `  ${'SOURCE'.padEnd(nameWidth)} ${columns('STATE', 'FORMAT', 'RECORDS', 'RATE', 'LAG')}`;
		const dropped = messages.noticeCount - messages.notices.length;
		const notices = messages.notices
			.toReversed()
			.flatMap(({time, text}) => wrapLine([span(`${look.clock.time(time)} `, 'faint'), span(text)], width - 2, 9));
		const title = [span(`Notices${dropped > 0 ? ` (${formatCount(dropped)} older ones dropped)` : ''}`, 'strong')];
		this.#rows = [
			{line: () => [span(heading, 'faint')]},
			...channels.flatMap(channel => [
				{channel, line: () => this.#channelLine(channel, nameWidth)},
				...this.#remarks(channel).map(line => ({channel, line: () => line})),
			]),
			...(notices.length > 0 ? [[], title, ...notices] : []).map(line => ({line: () => line})),
		];
		return {
			title: `Sources: ${formatCount(channels.length)}`,
			count: this.#rows.length,
			row: index => this.#rows[index]!.line(),
		};
	}

	#channelLine(channel: ChannelInfo, nameWidth: number): ScreenLine {
		const {filter, rates, look} = this.#monitor;
		const hidden = filter.settings.hidden.includes(channel.name);
		const {amount, unit} = channel.lag;
		const lag = amount === 0 ? '0' : unit === 'bytes' ? formatBytes(amount) : formatCount(amount);
		const rate = `${formatCount(rates.of(channel))}/s`;
		const name = span(channel.name);
		// The end of a path says more than its start.
		const tail = `${look.glyphs.more}${sliceColumns(name.text, name.width - nameWidth + 1, name.width)}`;
		const role = hidden ? 'faint' : 'plain';
		return [
			stateMark(channel.state, look),
			span(' '),
			...spread([span(name.width > nameWidth ? tail : name.text, role)], [], nameWidth, look.glyphs),
			span(
				` ${columns(hidden ? 'hidden' : channel.state, channel.format, formatCount(channel.records), rate, lag)}`,
				role,
			),
		];
	}

	#remarks({name, lastFault, cause, cut}: ChannelInfo): ScreenLine[] {
		const {look, records} = this.#monitor;
		const evicted = records.store.evicted.get(name) ?? 0;
		const remarks = [
			lastFault &&
				`${cause === lastFault.cause ? 'since' : 'last fault'} ${look.clock.time(lastFault.time)}: ${lastFault.cause}`,
			evicted > 0 && `${formatCount(evicted)} evicted: still counted, but no longer shown`,
			cut > 0 && `${formatCount(cut)} cut at the size limit`,
		];
		return remarks.flatMap(text =>
			text ? wrapLine([span(`    ${text}`, 'warn')], this.#monitor.size.columns - 2, 4) : [],
		);
	}
}

function columns(state: string, format: string, records: string, rate: string, lag: string): string {
	return `${state.padEnd(9)}${format.slice(0, 13).padEnd(13)}${records.padStart(10)}${rate.padStart(8)}${lag.padStart(8)}`;
}
