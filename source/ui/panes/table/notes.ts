import {describeDropped} from '../../../analysis/table/cells.ts';
import {describeMissing} from '../../../query/field-check.ts';
import type {SurveyedField} from '../../../query/survey.ts';
import {plural} from '../../../support/numbers.ts';
import type {Counting} from './counting.ts';
import type {TableEntry} from './entries.ts';

/** What the user must know to read the table rightly, the weightiest first. `fields` are those that the log has. */
export function caveatsOf(
	counting: Counting,
	entries: readonly TableEntry[],
	fields: readonly SurveyedField[],
): string[] {
	const {table, before, evicted, progress} = counting;
	const listed = entries.reduce((sum, {records}) => sum + records, 0);
	const isComplete = progress === 1 && entries.length > 0;
	const isAbsent = (index: number): boolean => entries.every(({key}) => key.by[index]![1] === undefined);
	const absent = isComplete ? (table.options.by ?? []).filter((_, index) => isAbsent(index)) : [];
	const names = fields.map(({name}) => name);
	const caveats = [
		...absent.filter(name => !names.includes(name)).map(name => describeMissing(name, names)),
		describeDropped(table, table.records - listed),
		evicted > 0 ? `${plural(evicted, 'older record')} are no longer kept, and not counted here` : undefined,
		isComplete && before?.records === 0 ? 'the period before has no records' : undefined,
		...table.origins.guesses,
	];
	return caveats.filter(caveat => caveat !== undefined);
}
