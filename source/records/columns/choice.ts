import {Column} from './column.ts';

/** A rule on names that picks one field of each record, such as the one that states a duration. */
export type FieldChoice = {
	readonly id: string;
	/** The lowest rank wins, and of equal ranks the name that sorts first. -1 for a name that is not wanted. */
	rank(name: string): number;
};

/** The value that a choice picked in each row. `names[field[row]]` is the field it came from. */
export type ChosenColumn = {
	readonly column: Column;
	readonly names: readonly string[];
	readonly field: Uint16Array;
};

type HasColumns = {
	readonly count: number;
	column(name: string): Column;
	fieldNames(): readonly string[];
};

let zeros = new Uint16Array(0);

export function chooseColumn(batch: HasColumns, choice: FieldChoice): ChosenColumn {
	const {count} = batch;
	const names = batch
		.fieldNames()
		.filter(name => choice.rank(name) >= 0)
		.sort((a, b) => choice.rank(a) - choice.rank(b) || (a < b ? -1 : 1));
	const best = names[0] === undefined ? undefined : batch.column(names[0]);
	if (best && (names.length === 1 || !best.start.subarray(0, count).includes(-1))) {
		zeros = zeros.length < count ? new Uint16Array(count * 2) : zeros;
		return {column: best, names, field: zeros};
	}

	const column = new Column();
	const field = new Uint16Array(count);
	column.reset(count);
	for (const [index, name] of names.entries()) {
		const candidate = batch.column(name);
		for (let row = 0; row < count; row++) {
			if (!column.has(row) && candidate.has(row)) {
				column.setBytes(row, candidate.bytes, candidate.start[row]!, candidate.end[row]!);
				field[row] = index;
			}
		}
	}

	return {column, names, field};
}
