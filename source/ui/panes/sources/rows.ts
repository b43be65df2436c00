import type {ChannelInfo} from '../../../engine/channel.ts';
import {DENIED_CHANNEL} from '../../../sources/discovery/denied.ts';
import {formatBytes, formatCount} from '../../../support/numbers.ts';
import {type ScreenLine, span, spread, type Theme, wrapLine} from '../../../terminal/line.ts';
import {sliceColumns} from '../../../terminal/width.ts';
import type {Messages} from '../../model/messages.ts';
import {stateMark} from '../../rows/state-mark.ts';

/** What a source's row shows besides the channel itself. */
export type SourceFigures = {readonly isHidden: boolean; readonly errors: number; readonly rate: number};

/** The width of each column, with the space before it. */
export type SourceColumns = {readonly name: number; readonly format: number; readonly count: number};

const STATE_WIDTH = 9;
const RATE_WIDTH = 8;
const LAG_WIDTH = 8;
const LONGEST_FORMAT = 13;
const NARROWEST_NAME = 12;
/** The margins, the mark of the state, and the space after the name. */
const FRAME_WIDTH = 5;

export function columnsFor(channels: readonly ChannelInfo[], width: number): SourceColumns {
	const widest = (least: number, textOf: (channel: ChannelInfo) => string): number =>
		channels.reduce((most, channel) => Math.max(most, textOf(channel).length), least);
	const format = Math.min(LONGEST_FORMAT, widest('FORMAT'.length, formatOf));
	const count = 1 + widest('RECORDS'.length, ({records}) => formatCount(records));
	const room = width - FRAME_WIDTH - STATE_WIDTH - format - 2 * count - RATE_WIDTH - LAG_WIDTH;
	const longestName = widest('SOURCE'.length, ({name}) => name);
	return {name: Math.min(Math.max(room, NARROWEST_NAME), longestName), format, count};
}

export function headingOf({name, format, count}: SourceColumns): ScreenLine {
	const left = `  ${'SOURCE'.padEnd(name)} ${'STATE'.padEnd(STATE_WIDTH)}${'FORMAT'.padEnd(format)}`;
	const counts = 'ERRORS'.padStart(count) + 'RECORDS'.padStart(count);
	return [span(left + counts + 'RATE'.padStart(RATE_WIDTH) + 'LAG'.padStart(LAG_WIDTH), 'faint')];
}

export function sourceRow(
	channel: ChannelInfo,
	figures: SourceFigures,
	columns: SourceColumns,
	theme: Theme,
): ScreenLine {
	const {isHidden, errors, rate} = figures;
	const role = isHidden || channel.records === 0 ? 'faint' : 'plain';
	const name = span(channel.name);
	// The end of a path says more than its start.
	const tail = `${theme.glyphs.more}${sliceColumns(name.text, name.width - columns.name + 1, name.width)}`;
	const state = (isHidden ? 'hidden' : channel.state).padEnd(STATE_WIDTH);
	const format = formatOf(channel).slice(0, columns.format).padEnd(columns.format);
	const records = formatCount(channel.records).padStart(columns.count);
	return [
		stateMark(channel.state, theme),
		span(' '),
		...spread([span(name.width > columns.name ? tail : name.text, role)], [], columns.name, theme.glyphs),
		span(` ${state}${format}`, role),
		span(formatCount(errors).padStart(columns.count), errors > 0 && !isHidden ? 'error' : 'faint'),
		span(records + `${formatCount(rate)}/s`.padStart(RATE_WIDTH) + lagOf(channel).padStart(LAG_WIDTH), role),
	];
}

/** The lines under a source's row: its fault, and what was left out. */
export function remarksOn(channel: ChannelInfo, evicted: number, width: number, {clock}: Theme): ScreenLine[] {
	const {cause, cut, state} = channel;
	const isRemark = state === 'reading' || channel.name === DENIED_CHANNEL;
	const lastFault = channel.name === DENIED_CHANNEL ? undefined : channel.lastFault;
	const remarks = [
		isRemark && cause,
		lastFault &&
			`${cause === lastFault.cause ? 'since' : 'last fault'} ${clock.time(lastFault.time)}: ${lastFault.cause}`,
		evicted > 0 && `${formatCount(evicted)} evicted: still counted, but no longer shown`,
		cut > 0 && `${formatCount(cut)} cut at the size limit`,
	];
	return remarks.flatMap(text => (text ? wrapLine([span(`    ${text}`, 'warn')], width - 2, 4) : []));
}

/** The newest first, under a title. */
export function noticeRows({notices, noticeCount}: Messages, width: number, {clock}: Theme): ScreenLine[] {
	if (notices.length === 0) {
		return [];
	}

	const dropped = noticeCount - notices.length;
	const title = dropped > 0 ? `Notices (${formatCount(dropped)} older ones dropped)` : 'Notices';
	const rows = notices
		.toReversed()
		.flatMap(({time, text}) => wrapLine([span(`${clock.time(time)} `, 'faint'), span(text)], width - 2, 9));
	return [[], [span(title, 'strong')], ...rows];
}

function formatOf({records, format}: ChannelInfo): string {
	return records === 0 ? '-' : format;
}

function lagOf({lag: {amount, unit}}: ChannelInfo): string {
	return unit === 'bytes' && amount > 0 ? formatBytes(amount) : formatCount(amount);
}
