import {countField} from '../../report/summary.ts';
import {type TopValue, TopValues} from '../../stats/top-values.ts';
import type {Selection} from '../../store/selection.ts';
import type {Filter} from './filter.ts';
import {ListCursor} from './list-cursor.ts';

export type TopList = {
	readonly field: string;
	readonly title: string;
	readonly values: readonly TopValue[];
	/** How much too low a count may be. */
	readonly error: number;
	readonly progress: number;
};

type Asked = {readonly field: string; readonly values: TopValues; readonly selection: Selection};

const MOST_ASKED = 2;
const LONGEST_LIST = 100;
const webLists = ['clients', 'paths', 'statuses'] as const;
const webFields = {clients: 'client', paths: 'path', statuses: 'status'};

/** The most frequent values: clients, paths and statuses for web logs, and fields on request. */
export class Top {
	/** The lists in view. */
	lists: readonly TopList[] = [];
	readonly choice = new ListCursor();
	#current = 0;
	#first = 0;
	#asked: Asked[] = [];
	#web = false;
	#filter: Filter;

	constructor(filter: Filter) {
		this.#filter = filter;
	}

	get count(): number {
		return (this.#web ? webLists.length : 0) + this.#asked.length;
	}

	/** The counts of the fields that were asked for. */
	get asked(): Selection[] {
		return this.#asked.map(({selection}) => selection);
	}

	get current(): TopList | undefined {
		return this.lists[this.#current - this.#first];
	}

	/** Web lists appear with the first request, and stay through any filter. */
	noteRequests(seen: boolean): void {
		this.#web ||= seen;
	}

	refresh(shown: number, height: number): void {
		this.#first = Math.max(0, Math.min(this.#first, this.#current, this.count - shown), this.#current - shown + 1);
		const limit = Math.min(LONGEST_LIST, Math.max(height, this.choice.index) + height);
		const length = Math.min(shown, this.count - this.#first);
		this.lists = Array.from({length}, (_, index) => this.#list(this.#first + index, limit));
		this.choice.fit(this.current?.values.length ?? 0, height);
	}

	step(direction: number): void {
		this.#current = (this.#current + direction + this.count) % Math.max(1, this.count);
		this.choice.index = 0;
	}

	ask(field: string): void {
		const others = this.#asked.filter(asked => asked.field !== field).map(asked => asked.field);
		this.#count([field, ...others].slice(0, MOST_ASKED));
		this.#current = 0;
		this.choice.index = 0;
	}

	setFilter(filter: Filter): void {
		this.#filter = filter;
		this.#count(this.#asked.map(({field}) => field));
		this.choice.index = 0;
	}

	#count(fields: readonly string[]): void {
		for (const {selection} of this.#asked) {
			selection.close();
		}

		this.#asked = fields.map(field => {
			const values = new TopValues();
			const selection = this.#filter.narrow(undefined, {
				onMatch: (batch, weight) => countField(values, field, batch, weight),
			});
			return {field, values, selection};
		});
	}

	#list(index: number, limit: number): TopList {
		const asked = this.#asked[index];
		if (asked) {
			const {field, values, selection} = asked;
			return {field, title: field, values: values.top(limit), error: values.error, progress: selection.progress};
		}

		const {stats, progress} = this.#filter;
		const title = webLists[index - this.#asked.length]!;
		const values = title === 'statuses' ? stats.topStatuses(limit) : stats[title].top(limit);
		return {field: webFields[title], title, values, error: title === 'statuses' ? 0 : stats[title].error, progress};
	}
}
