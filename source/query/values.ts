import type {Batch} from '../records/batch.ts';
import {Column} from '../records/columns/column.ts';
import {fieldOf} from '../records/columns/fields.ts';
import {levels} from '../records/levels.ts';
import {durationsOf} from './derived/duration/index.ts';
import {derivedFieldNamed} from './derived/index.ts';
import type {DerivedField} from './derived/types.ts';
import {quantitiesOf} from './units.ts';

/** Each derived field's column for the batch that was last asked about. Its memory serves the next batch too. */
const latest = new Map<DerivedField, {batch: Batch | undefined; readonly column: Column}>();
const oneRow = new Column();

/** Any field's value in every row. A derived field's column is valid until that field is asked of another batch. */
export function columnOf(batch: Batch, name: string): Column {
	const derived = derivedFieldNamed(name);
	if (!derived) {
		return batch.column(name);
	}

	const entry = latest.get(derived) ?? {batch: undefined, column: new Column()};
	if (entry.batch !== batch) {
		fill(derived, batch, entry.column);
		entry.batch = batch;
		latest.set(derived, entry);
	}

	return entry.column;
}

/**
 * Any field's number in every row, or NaN. A value with a unit of time is taken in milliseconds, and a size in bytes.
 * The array is valid until the next call, and may be longer than the batch.
 */
export function numbersOf(batch: Batch, name: string): Float64Array {
	return name === '@duration' ? durationsOf(batch).values : quantitiesOf(columnOf(batch, name)).values;
}

/** Any field's value in one row. It decodes the record: for many rows, use `columnOf`. */
export function valueAt(batch: Batch, index: number, name: string): string | undefined {
	if (name === 'source') {
		return batch.source;
	}

	if (name === 'level') {
		return levels[batch.rows.level[index]!];
	}

	const derived = derivedFieldNamed(name);
	if (!derived) {
		return fieldOf(batch.record(index), name);
	}

	fill(derived, batch.slice(index, index + 1), oneRow);
	return oneRow.text(0);
}

/** Whether any row has a value. */
export function hasValue({start, count}: Column): boolean {
	let row = 0;
	while (row < count && start[row]! < 0) {
		row++;
	}

	return row < count;
}

function fill(field: DerivedField, batch: Batch, column: Column): void {
	column.reset(batch.count);
	field.fill(batch, column);
}
