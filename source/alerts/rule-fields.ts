import {FieldCheck} from '../query/field-check.ts';
import {compileQuery} from '../query/index.ts';
import type {Batch} from '../records/batch.ts';
import type {AlertSettings} from './settings.ts';

/** Finds the fields that a configuration names and no record has, since a mistyped one makes a rule that never fires. */
export class RuleFields {
	/** By what names the fields, such as `rule slow`. */
	readonly #checks = new Map<string, FieldCheck>();

	constructor({alerts, reports, metrics = []}: AlertSettings) {
		const watch = (owner: string, queries: (string | undefined)[], names: (string | undefined)[] = []): void => {
			const fields = [...queries.flatMap(query => compileQuery(query ?? '').fields), ...names];
			this.#checks.set(owner, new FieldCheck(fields.filter(name => name !== undefined)));
		};

		for (const {name, when, of, per, field} of alerts) {
			watch(`rule ${name}`, [when, of], [per, field]);
		}

		for (const {name, when} of reports) {
			watch(`report ${name}`, [when]);
		}

		for (const {name, when, by, value} of metrics) {
			watch(`metric ${name}`, [when], [...by, value]);
		}
	}

	add(batch: Batch): void {
		for (const check of this.#checks.values()) {
			check.add(batch);
		}
	}

	notes(): string[] {
		return [...this.#checks].flatMap(([owner, check]) => check.notes().map(note => `${owner}: ${note}`));
	}
}
