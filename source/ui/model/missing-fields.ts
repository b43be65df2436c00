import {FieldCheck} from '../../query/field-check.ts';
import {Query} from '../../query/index.ts';
import {Selection} from '../../store/selection.ts';
import type {Store} from '../../store/store.ts';

/** Looks through the store, and at all that arrives, until it has met each of some fields. */
export class MissingFields {
	readonly #check: FieldCheck;
	readonly #selection: Selection | undefined;
	#foundAll = false;

	constructor(store: Store, {fields, unitless}: Pick<Query, 'fields' | 'unitless'>) {
		const check = new FieldCheck(fields, unitless);
		const watch = new Query((batch, mask) => {
			check.add(batch);
			mask.fill(0);
			if (batch.count > 0 && check.missing.length === 0) {
				this.#foundAll = true;
				this.close();
			}
		});
		this.#check = check;
		this.#selection = fields.length > 0 ? new Selection(store, watch) : undefined;
		if (this.#foundAll) {
			this.close();
		}
	}

	get progress(): number {
		return this.#selection?.progress ?? 1;
	}

	/** Sentences on the fields that no record has, with the nearest real names, and on doubtful units. */
	get notes(): string[] {
		return this.progress === 1 ? this.#check.notes() : [];
	}

	close(): void {
		this.#selection?.close();
	}
}
