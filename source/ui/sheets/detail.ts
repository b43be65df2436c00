import {allFields} from '../../query/fields.ts';
import type {Pattern} from '../../query/patterns.ts';
import type {PageEntry} from '../../store/page.ts';
import {plural} from '../../support/numbers.ts';
import {type ScreenLine, span, spread, type Theme, wrapLine} from '../../terminal/line.ts';
import type {Role} from '../../terminal/style.ts';
import {ListCursor} from '../model/list-cursor.ts';
import type {RecordList} from '../model/record-list.ts';
import {requestIdOf} from '../model/request-id.ts';
import {highlight} from '../rows/highlight.ts';
import {prettyJson} from '../rows/pretty-json.ts';
import {levelTag, textRole} from '../rows/record.ts';
import type {Sheet, SheetContent} from './types.ts';

export type Field = readonly [name: string, value: string];
type Row = {readonly line: ScreenLine; readonly field?: Field | undefined};

const WIDEST_NAME = 24;
// Marking matches in a megabyte of text would hold up the keys.
const MOST_MARKED = 20_000;

/** All of the selected record of a list: message, fields, stack and the text as it was written. */
export class RecordSheet implements Sheet {
	readonly name = 'detail';
	readonly choice = new ListCursor();
	readonly list: RecordList;
	entry: PageEntry;
	readonly #patterns: readonly Pattern[];
	readonly #look: Theme;
	#rows: Row[] = [];
	#width = 0;

	constructor(list: RecordList, entry: PageEntry, patterns: readonly Pattern[], look: Theme) {
		this.list = list;
		this.entry = entry;
		this.#patterns = patterns;
		this.#look = look;
	}

	get field(): Field | undefined {
		return this.#rows[this.choice.index]?.field;
	}

	content(width: number): SheetContent {
		const entry = this.list.selected ?? this.entry;
		if (entry !== this.entry || width !== this.#width) {
			const id = requestIdOf(entry.record)?.id;
			this.entry = entry;
			this.#width = width;
			this.#rows = rowsOf(entry, entry.length > MOST_MARKED ? [] : this.#patterns, width - 2, this.#look);
			const wanted = this.#rows.findIndex(({field}) => field && (id === undefined || field[1] === id));
			this.choice.index = wanted < 0 || wanted > 12 ? 0 : wanted;
			this.choice.top = 0;
		}

		return {title: 'Record', count: this.#rows.length, row: index => this.#rows[index]!.line};
	}
}

function rowsOf(
	{record, batch}: PageEntry,
	patterns: readonly Pattern[],
	width: number,
	{clock, glyphs}: Theme,
): Row[] {
	const block = (head: ScreenLine, indent: number, text: string, role: Role, field?: Field): Row[] =>
		text
			.split('\n')
			.flatMap(part => wrapLine(highlight(part, role, patterns), width - indent, 0))
			.map((line, index) => ({line: [...(index === 0 ? head : [span(' '.repeat(indent))]), ...line], field}));
	const section = (title: string, rows: Row[]): Row[] =>
		rows.length > 0 ? [{line: []}, {line: [span(title, 'strong')]}, ...rows] : [];
	const lines = (texts: readonly string[]): Row[] => block([span('  ')], 2, texts.join('\n'), 'plain');

	const fields = allFields(record);
	const nameWidth =
		Math.min(
			WIDEST_NAME,
			fields.reduce((most, [name]) => Math.max(most, name.length), 0),
		) + 2;
	const fieldRows = fields.flatMap(field => {
		const name = [...spread([span(`  ${field[0]}`, 'accent')], [], nameWidth, glyphs), span('  ')];
		return block(name, nameWidth + 2, field[1], 'plain', field);
	});
	const json = prettyJson(record.raw);
	const heading = [
		span(record.time === null ? 'no time' : clock.exact(record.time)),
		span(`  ${levelTag(record.level)}  `, record.level),
		span(batch.source),
		span(`  ${record.format}`, 'faint'),
	];
	return [
		{line: heading},
		...(record.cut ? [{line: [span('Cut at the size limit: the rest is only in the log itself.', 'warn')]}] : []),
		...block([], 0, record.message, textRole(record.level)),
		...section('Fields', fieldRows),
		...(record.body.length > 0 ? section(`Stack, ${plural(record.body.length, 'line')}`, lines(record.body)) : []),
		...section(
			json ? 'JSON' : 'As written',
			lines(json ?? record.raw.split('\n', record.body.length > 0 ? 1 : undefined)),
		),
	];
}
