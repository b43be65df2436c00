import {quantitiesOf} from '../../query/units.ts';
import type {Batch} from '../../records/batch.ts';
import type {ColumnReader, TableColumn, Totals} from './columns.ts';
import type {Aggregate, AggregateKind, SlottedRows} from './types.ts';

/** One slot's state, as plain JSON. It fits any set with the same columns in the same order. */
export type SavedSlot = readonly unknown[];

type Member = {
	readonly kind?: AggregateKind<Aggregate>;
	readonly field?: string | undefined;
	readonly aggregate: Aggregate;
};

/** Some columns, for many groups of records at once. The caller numbers its groups, from 0 up: those are the slots. */
export class AggregateSet {
	readonly columns: readonly TableColumn[];
	readonly #members: Member[] = [];
	readonly #readers: readonly ColumnReader[];
	#slots = 0;

	/** `others` are kept up, saved and merged along with the aggregates that the columns need. */
	constructor(columns: readonly TableColumn[], others: readonly Aggregate[] = []) {
		this.columns = columns;
		this.#readers = columns.map(column => column.reader(kind => this.use(kind, column.field)));
		this.#members.push(...others.map(aggregate => ({aggregate})));
	}

	/** About how much memory the values take. It visits every slot, so it is not for each batch. */
	get bytes(): number {
		return this.#members.reduce((sum, {aggregate}) => sum + (aggregate.bytes ?? 0), 0);
	}

	/** The aggregate of a kind for a field. One that no column needs must be asked for before the first record. */
	use<Made extends Aggregate>(kind: AggregateKind<Made>, field?: string): Made {
		let member = this.#members.find(other => other.kind === kind && other.field === field);
		if (!member) {
			member = {kind, field, aggregate: new kind(field)};
			// Those of one field stand together, so that its numbers are read once.
			const sibling = this.#members.findLastIndex(other => other.field === field);
			this.#members.splice(sibling < 0 ? this.#members.length : sibling + 1, 0, member);
		}

		return member.aggregate as Made;
	}

	/**
	 * Counts each row in its slot, except those whose slot is negative. A weight of -1 takes them back. No slot may be
	 * above `highest`.
	 */
	add(batch: Batch, slots: Int32Array, weight = 1, highest = highestOf(slots, batch.count)): void {
		this.#reserve(highest);
		const rows = slottedRows(batch, slots);
		for (const {aggregate} of this.#members) {
			aggregate.add(rows, weight);
		}
	}

	/** As `add`, for a set with one field, whose numbers the caller has converted to a unit of its own. */
	addNumbers(batch: Batch, slots: Int32Array, numbers: Float64Array): void {
		this.#reserve(highestOf(slots, batch.count));
		for (const {aggregate} of this.#members) {
			aggregate.add({batch, slots, numbers: () => numbers}, 1);
		}
	}

	/** NaN where the slot's records have no such value. */
	value(column: number, slot: number, totals: Totals): number {
		this.#reserve(slot);
		return this.#readers[column]!.value(slot, totals);
	}

	isEstimate(column: number, slot: number): boolean {
		return this.#readers[column]!.isEstimate?.(slot) ?? false;
	}

	save(slot: number): (readonly number[])[] {
		this.#reserve(slot);
		return this.#members.map(({aggregate}) => aggregate.save(slot));
	}

	merge(slot: number, saved: SavedSlot): void {
		this.#reserve(slot);
		for (const [index, {aggregate}] of this.#members.entries()) {
			aggregate.merge(slot, saved[index] as readonly number[]);
		}
	}

	/** Empties a slot, which can then serve another group. */
	clear(slot: number): void {
		this.#reserve(slot);
		for (const {aggregate} of this.#members) {
			aggregate.clear(slot);
		}
	}

	#reserve(slot: number): void {
		if (slot >= this.#slots) {
			this.#slots = slot + 1;
			for (const {aggregate} of this.#members) {
				aggregate.reserve(this.#slots);
			}
		}
	}
}

function highestOf(slots: Int32Array, count: number): number {
	let highest = -1;
	for (let row = 0; row < count; row++) {
		highest = slots[row]! > highest ? slots[row]! : highest;
	}

	return highest;
}

function slottedRows(batch: Batch, slots: Int32Array): SlottedRows {
	let latest: {readonly field: string; readonly numbers: Float64Array} | undefined;
	return {
		batch,
		slots,
		numbers(field) {
			if (field === undefined) {
				return batch.rows.time;
			}

			if (latest?.field !== field) {
				latest = {field, numbers: quantitiesOf(batch.column(field)).values};
			}

			return latest.numbers;
		},
	};
}
