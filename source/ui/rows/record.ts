import type {Query} from '../../query/index.ts';
import type {Level} from '../../records/levels.ts';
import type {LogRecord} from '../../records/types.ts';
import type {PageEntry} from '../../store/page.ts';
import {startOf} from '../../support/clean.ts';
import {formatBytes, plural} from '../../support/numbers.ts';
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
import type {Role} from '../../terminal/style.ts';
import {highlight, revealMatch} from './highlight.ts';
import {type Labels, lastPart, withoutExtension} from './source-labels.ts';

export type RowSettings = {
	readonly width: number;
	readonly wrap: boolean;
	/** Whether to show lines as they are in the log. */
	readonly raw: boolean;
	/** How far the messages are scrolled sideways. */
	readonly column: number;
	readonly day: boolean;
	readonly labels: Labels;
	/** Its matches are marked. */
	readonly query: Query;
	readonly theme: Theme;
};

const MOST_WRAPPED_ROWS = 12;
const SEARCHED = 2000;
// What nearly every record of its kind has, and nobody reads in passing. The detail view shows it.
const routine = new Set(
	'pid tid thread module hostname facility priority app port v caller file line function'.split(' '),
);

/** Lays records out as rows, each only once. */
export class RecordRows {
	readonly #settings: RowSettings;
	readonly #rows = new WeakMap<PageEntry, ScreenLine[]>();

	constructor(settings: RowSettings) {
		this.#settings = settings;
	}

	sameSettings(other: RecordRows): boolean {
		const names = Object.keys(this.#settings) as (keyof RowSettings)[];
		return names.every(name => this.#settings[name] === other.#settings[name]);
	}

	of(entry: PageEntry): ScreenLine[] {
		const rows = this.#rows.get(entry) ?? rowsOf(entry, this.#settings);
		this.#rows.set(entry, rows);
		return rows;
	}
}

/** Only errors colour a whole message: they stand out, and yellow prose is hard to read on a light background. */
export function textRole(level: Level): Role {
	return level === 'fatal' || level === 'error' ? level : 'plain';
}

export function levelTag(level: Level): string {
	return level === 'none' ? '-' : level.toUpperCase();
}

function rowsOf(entry: PageEntry, settings: RowSettings): ScreenLine[] {
	const {width, wrap, raw, column, query, theme} = settings;
	const {record} = entry;
	const head = raw ? [] : headOf(record, entry.batch.source, settings);
	const room = width - lineWidth(head);
	const folded = record.body.length > 0 ? [span(` [+${plural(record.body.length, 'line')}]`, 'accent')] : [];
	const marks = record.cut ? [...folded, span(' [cut]', 'warn')] : folded;
	// A record can be a megabyte long. Twice the columns leaves room for characters that take none.
	const shown = 2 * (wrap ? room * MOST_WRAPPED_ROWS : column + room);
	const longest = query.patterns.length > 0 ? Math.max(shown, SEARCHED) : shown;
	const parts = raw
		? [[firstLine(record.raw), textRole(record.level)] as const]
		: partsOf(record, entry.batch.rows.status[entry.index] !== 0);
	const text = parts.flatMap(([part, role]) => highlight(startOf(part, longest), role, query.patterns));
	const fitted = (line: ScreenLine): ScreenLine => [...clipLine(line, room - lineWidth(marks), theme.glyphs), ...marks];
	if (!wrap) {
		const visible =
			column > 0
				? sliceLine(text, column, Number.POSITIVE_INFINITY)
				: revealMatch(text, room - lineWidth(marks), theme);
		return [[...head, ...fitted(visible)]];
	}

	const rows = wrapLine([...text, ...marks], room, 0, MOST_WRAPPED_ROWS + 1);
	if (rows.length > MOST_WRAPPED_ROWS) {
		rows.push(fitted(rows.splice(-2).flat()));
	}

	return rows.map((row, index) => [...(index === 0 ? head : [span(' '.repeat(width - room))]), ...row]);
}

function headOf({time, level}: LogRecord, source: string, {day, labels, width, theme}: RowSettings): ScreenLine {
	const {clock, glyphs} = theme;
	const when = time === null ? '' : `${day ? `${clock.day(time)} ` : ''}${clock.time(time)}`;
	const label = withoutExtension(labels.names.get(source) ?? lastPart(source));
	const labelWidth = Math.min(labels.width, Math.floor(width / 8));
	return [
		span(when.padEnd(day ? 16 : 9), 'faint'),
		...(labelWidth > 0 ? [...spread([span(label, 'faint')], [], labelWidth, glyphs), span(' ')] : []),
		span(levelTag(level).padEnd(6), level),
	];
}

function partsOf(record: LogRecord, isRequest: boolean): (readonly [string, Role])[] {
	const {client, app, bytes} = record.fields;
	const message = [firstLine(record.message), textRole(record.level)] as const;
	if (isRequest) {
		const size = Number(bytes) > 0 ? ` ${formatBytes(Number(bytes))}` : '';
		return [[client ? `${client} ` : '', 'plain'], message, [size, 'faint']];
	}

	return [[app ? `${app}: ` : '', 'plain'], message, [fieldsOf(record), 'faint']];
}

function fieldsOf({fields, message}: LogRecord): string {
	let text = '';
	for (const name in fields) {
		if (text.length < 2000 && !routine.has(name) && !message.includes(`${name}=`)) {
			text += ` ${name}=${firstLine(fields[name]!)}`;
		}
	}

	return text && ` ${text}`;
}

function firstLine(text: string): string {
	const end = text.indexOf('\n');
	return end < 0 ? text : text.slice(0, end);
}
