import type {Batch} from '../records/batch.ts';
import {allFields} from '../records/columns/fields.ts';
import {startOf} from '../support/clean.ts';
import {derivedFields} from './derived/index.ts';

export type SurveyedField = {
	readonly name: string;
	/** How many of the surveyed records have it. */
	readonly records: number;
	/** Its different values, the most frequent first. */
	readonly values: readonly string[];
	/** Whether every value starts with a number and is no address, so that sums and percentiles make sense. */
	readonly isNumeric: boolean;
};

const MOST_FIELDS = 500;
const MOST_VALUES = 200;
const LONGEST_VALUE = 200;
const numberWithUnit = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)? ?[a-zµ%]{0,3}$/i;

/** The fields that a few hundred records have, with their values, for the user to pick from. */
export class FieldSurvey {
	readonly #fields = new Map<string, {records: number; readonly counts: Map<string, number>}>();

	/** Decodes the record, so it is for a sample only. */
	add(batch: Batch, index: number): void {
		for (const name of [...derivedFields.map(field => field.name), 'level', 'source']) {
			this.#count(name, batch.value(index, name));
		}

		for (const [name, value] of allFields(batch.record(index))) {
			if (name !== 'level' && name !== 'source') {
				this.#count(name, value);
			}
		}
	}

	/** The derived fields come first, and then those that most records have. */
	list(): SurveyedField[] {
		const fields = [...this.#fields].map(([name, {records, counts}]) => {
			const values = [...counts].sort((a, b) => b[1] - a[1]).map(([value]) => value);
			return {name, records, values, isNumeric: values.every(value => numberWithUnit.test(value))};
		});
		const isDerived = ({name}: SurveyedField): number => Number(derivedFields.some(field => field.name === name));
		return fields.sort((a, b) => isDerived(b) - isDerived(a) || (isDerived(a) ? 0 : b.records - a.records));
	}

	#count(name: string, value: string | undefined): void {
		if (value === undefined || (this.#fields.size === MOST_FIELDS && !this.#fields.has(name))) {
			return;
		}

		const field = this.#fields.get(name) ?? {records: 0, counts: new Map<string, number>()};
		const kept = startOf(value, LONGEST_VALUE);
		field.records++;
		if (field.counts.size < MOST_VALUES || field.counts.has(kept)) {
			field.counts.set(kept, (field.counts.get(kept) ?? 0) + 1);
		}

		this.#fields.set(name, field);
	}
}
