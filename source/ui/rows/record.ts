import {durationAt} from '../../query/derived/duration/index.ts';
import type {Query} from '../../query/index.ts';
import type {Level} from '../../records/levels.ts';
import type {LogRecord} from '../../records/types.ts';
import {lastPart, withoutExtension} from '../../sources/short-names.ts';
import {shortTypeOf} from '../../stats/groups/miner.ts';
import type {PageEntry} from '../../store/page.ts';
import {startOf} from '../../support/clean.ts';
import {formatElapsed, SECOND} from '../../support/duration.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {
	clipLine,
	lineWidth,
	type ScreenLine,
	sliceLine,
	span,
	spread,
	type Theme,
	wrapLine,
} from '../../terminal/line.ts';
import {addressOf, type Mark} from '../saved/marks.ts';
import {highlight, revealMatch} from './highlight.ts';
import {firstLine, type RecordText, type TextPart, textOf, textRole} from './record-text.ts';
import {fitLabels, type SourceNames} from './source-labels.ts';

export type PinnedField = {readonly name: string; readonly width: number};

export type RowSettings = {
	readonly width: number;
	readonly wrap: boolean;
	/** Whether to show lines as they are in the log. */
	readonly raw: boolean;
	/** How far the messages are scrolled sideways. */
	readonly column: number;
	/** Whether rows show the day, and whether they have a column for the duration. */
	readonly day: boolean;
	readonly durations: boolean;
	readonly pins: readonly PinnedField[];
	readonly marks: ReadonlyMap<string, Mark>;
	readonly labels: SourceNames;
	/** Its matches are marked. */
	readonly query: Query;
	/** Whether a match in a detail is worth cutting the message for, as it is in a search. */
	readonly seeksMatches: boolean;
	readonly theme: Theme;
};

export const INFERRED_MARK = '*';
const MOST_WRAPPED_ROWS = 12;
const SEARCHED = 2000;
const WIDE = 110;
const DURATION_WIDTH = 6;
const SHORTEST_DETAIL = 24;
const SHORTEST_EXCEPTION = 14;

/** Lays records out as rows, each only once. */
export class RecordRows {
	readonly #settings: RowSettings;
	readonly #rows = new WeakMap<PageEntry, ScreenLine[]>();
	#labels: ReadonlyMap<string, string> | undefined;

	constructor(settings: RowSettings) {
		this.#settings = settings;
	}

	/** The row between two stretches of a match's surroundings. */
	get gap(): ScreenLine {
		return [span('--', 'accent')];
	}

	sameSettings(other: RecordRows): boolean {
		const names = Object.keys(this.#settings) as (keyof RowSettings)[];
		return names.every(name => this.#settings[name] === other.#settings[name]);
	}

	of(entry: PageEntry): ScreenLine[] {
		const rows = this.#rows.get(entry) ?? this.#layOut(entry);
		this.#rows.set(entry, rows);
		return rows;
	}

	#layOut(entry: PageEntry): ScreenLine[] {
		const settings = this.#settings;
		const {record, batch, index} = entry;
		if (settings.raw) {
			return rowsOf(
				noteColumn(entry, settings),
				{main: [[firstLine(record.raw), textRole(record.level)]], details: []},
				record,
				settings,
			);
		}

		const duration = settings.durations ? durationAt(batch, index, record) : undefined;
		const head = [
			timeColumn(record, settings),
			...this.#sourceColumn(batch.source),
			span(levelTag(record.level, record.inferred).padEnd(6), record.level),
			...(settings.durations ? [durationColumn(duration?.milliseconds)] : []),
			...pinnedColumns(entry, settings),
			...noteColumn(entry, settings),
		];
		const text = textOf(record, {
			isRequest: batch.rows.status[index] !== 0,
			aligned: settings.width >= WIDE && !settings.wrap,
			inColumns: [...settings.pins.map(({name}) => name), duration?.field ?? ''],
		});
		return rowsOf(head, text, record, settings);
	}

	#sourceColumn(source: string): ScreenLine {
		const {labels, width, theme} = this.#settings;
		const labelWidth = Math.min(labels.width, Math.floor(width / 8));
		if (labelWidth <= 0) {
			return [];
		}

		this.#labels ??= fitLabels(labels.names, labelWidth, theme.glyphs);
		const label = this.#labels.get(source) ?? withoutExtension(lastPart(source));
		return [...spread([span(label, 'faint')], [], labelWidth, theme.glyphs), span(' ')];
	}
}

/** At most five characters, also with the mark of a level that a known message gave. */
export function levelTag(level: Level, inferred = false): string {
	const tag = level === 'none' ? '-' : level.toUpperCase();
	const shortTags: Partial<Record<Level, string>> = {fatal: 'FATL', error: 'ERR', debug: 'DBG', trace: 'TRC'};
	return inferred ? `${shortTags[level] ?? tag}${INFERRED_MARK}` : tag;
}

function timeColumn({time}: LogRecord, {day, theme: {clock}}: RowSettings): ScreenLine[number] {
	const text = time === null ? '' : `${day ? `${clock.day(time)} ` : ''}${clock.time(time)}`;
	return span(text.padEnd(day ? 16 : 9), 'faint');
}

function durationColumn(milliseconds: number | undefined): ScreenLine[number] {
	if (milliseconds === undefined) {
		return span(' '.repeat(DURATION_WIDTH + 1));
	}

	const text = formatElapsed(milliseconds < 1 ? Number(milliseconds.toFixed(2)) : milliseconds);
	return span(`${text.padStart(DURATION_WIDTH)} `, milliseconds >= SECOND ? 'slow' : 'plain');
}

/** Together they leave at least a third of the row to the message. */
function pinnedColumns({batch, index}: PageEntry, {pins, width, query, theme}: RowSettings): ScreenLine {
	const widest = Math.floor(width / 3 / pins.length);
	return pins.flatMap(pin => {
		const value = startOf(firstLine(batch.value(index, pin.name) ?? '-'), 200);
		return [
			...spread(highlight(value, 'accent', query.patterns), [], Math.min(pin.width, widest), theme.glyphs),
			span(' '),
		];
	});
}

/** A marked record's sign and note. */
function noteColumn({batch, index}: PageEntry, {marks, width, theme: {glyphs}}: RowSettings): ScreenLine {
	const mark = marks.size > 0 ? marks.get(addressOf(batch, index).id) : undefined;
	if (!mark) {
		return [];
	}

	return [...clipLine([span(`${glyphs.mark} ${mark.note}`.trim(), 'badge')], Math.floor(width / 3), glyphs), span(' ')];
}

function rowsOf(head: ScreenLine, text: RecordText, record: LogRecord, settings: RowSettings): ScreenLine[] {
	const {width, wrap, column, query, theme} = settings;
	const room = width - lineWidth(head);
	// A record can be a megabyte long. Twice the columns leaves room for characters that take none.
	const shown = 2 * (wrap ? room * MOST_WRAPPED_ROWS : column + room);
	const longest = query.patterns.length > 0 ? Math.max(shown, SEARCHED) : shown;
	const lineOf = ([part, role]: TextPart): ScreenLine => highlight(startOf(part, longest), role, query.patterns);
	const start = text.main.flatMap(lineOf);
	const ending = text.ending ? lineOf(text.ending) : [];
	const main = [...start, ...ending];
	const details = text.details.map(lineOf);
	const tags = tagsOf(record, wrap ? room : room - lineWidth(main), theme);
	const textRoom = room - lineWidth(tags);
	const fitted = (line: ScreenLine): ScreenLine => [...clipLine(line, textRoom, theme.glyphs), ...tags];
	if (!wrap && column === 0) {
		const startRoom = textRoom - lineWidth(ending);
		const needsCut = ending.length > 0 && lineWidth(start) > startRoom;
		const kept = needsCut
			? [...clipLine(withMatchInView(start, startRoom, settings), startRoom, theme.glyphs), ...ending]
			: main;
		return [[...head, ...fitted(mostUseful(kept, details, textRoom, settings))]];
	}

	const whole = [...main, ...details.flat()];
	if (!wrap) {
		return [[...head, ...fitted(sliceLine(whole, column, Number.POSITIVE_INFINITY))]];
	}

	const rows = wrapLine([...whole, ...tags], room, 0, MOST_WRAPPED_ROWS + 1);
	if (rows.length > MOST_WRAPPED_ROWS) {
		rows.push(fitted(rows.splice(-2).flat()));
	}

	return rows.map((row, index) => [...(index === 0 ? head : [span(' '.repeat(width - room))]), ...row]);
}

/** The message, and as many details as fit, those with a match first. A detail is not shown as a mere stub. */
function mostUseful(main: ScreenLine, details: ScreenLine[], room: number, settings: RowSettings): ScreenLine {
	const {theme, seeksMatches} = settings;
	const hasMatch = (line: ScreenLine): boolean => line.some(({role}) => role === 'match');
	const all = [...main, ...details.flat()];
	if (lineWidth(all) <= room) {
		return all;
	}

	const matched = details.filter(hasMatch);
	if (seeksMatches && !hasMatch(main) && matched[0]) {
		const kept = clipLine(main, Math.max(Math.floor(room / 2), room - lineWidth(matched[0])), theme.glyphs);
		return [...kept, ...revealMatch(matched[0], room - lineWidth(kept), theme)];
	}

	const line = [...withMatchInView(main, room, settings)];
	for (const detail of [...matched, ...details.filter(other => !hasMatch(other))]) {
		const left = room - lineWidth(line);
		if (lineWidth(detail) > left) {
			return left >= SHORTEST_DETAIL
				? [...line, ...detail]
				: [...line, span(left >= 2 ? ` ${theme.glyphs.more}` : '', 'faint')];
		}

		line.push(...detail);
	}

	return line;
}

/** Under a filter by a field every row has the same match, so it is not worth cutting the message for. */
function withMatchInView(line: ScreenLine, room: number, {seeksMatches, query, theme}: RowSettings): ScreenLine {
	return seeksMatches || query.fields.length === 0 ? revealMatch(line, room, theme) : line;
}

/** Such as ` [KeyError +12 lines]`. It gets shorter where the message leaves it less than `room`. */
function tagsOf({body, exception, message, repeats = 1, cut}: LogRecord, room: number, {glyphs}: Theme): ScreenLine {
	const others = [
		...(repeats > 1 ? [span(` [${formatCount(repeats)}${glyphs.times}]`, 'accent')] : []),
		...(cut ? [span(' [cut]', 'warn')] : []),
	];
	const type = shortTypeOf(exception?.type ?? '');
	const name = firstLine(message).includes(type) ? [] : [span(type, 'strong')];
	if (body.length === 0 && name.length === 0) {
		return others;
	}

	const markOf = (shownName: ScreenLine, lines: string): ScreenLine => {
		const count = body.length > 0 ? `${shownName.length > 0 ? ' ' : ''}+${lines}` : '';
		return [span(' [', 'accent'), ...shownName, span(`${count}]`, 'accent'), ...others];
	};

	const whole = markOf(name, plural(body.length, 'line'));
	if (lineWidth(whole) <= room) {
		return whole;
	}

	const count = formatCount(body.length);
	const roomForName = Math.max(SHORTEST_EXCEPTION, room - lineWidth(markOf([], count)) - 1);
	return markOf(clipLine(name, roomForName, glyphs), count);
}
