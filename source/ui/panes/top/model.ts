import {countField} from '../../../report/summary.ts';
import {type TopValue, TopValues} from '../../../stats/top-values.ts';
import type {Selection} from '../../../store/selection.ts';
import {enterFilter} from '../../actions/set-filter.ts';
import {bothQueries} from '../../model/filter.ts';
import type {Area} from '../../model/layout.ts';
import {ListCursor} from '../../model/list-cursor.ts';
import {fieldInput} from '../../model/query-input.ts';
import {termFor} from '../../model/terms.ts';
import type {Selected, Services} from '../../services.ts';
import type {Frame} from '../types.ts';

export type TopList = {
	readonly field: string;
	readonly title: string;
	readonly values: readonly TopValue[];
	/** How much too low a count may be. */
	readonly error: number;
	readonly progress: number;
};

export type TopSnapshot = {
	/** The lists in view. */
	readonly lists: readonly TopList[];
	/** Which of them has the cursor, its first value in view, and the selected one. */
	readonly current: number;
	readonly top: number;
	readonly selected: number;
};

/** A field that the user has asked for. */
type CountedField = {readonly field: string; readonly values: TopValues; readonly selection: Selection};

export const LIST_WIDTH = 30;
const MOST_FIELDS = 2;
const LONGEST_LIST = 100;
const webLists = ['clients', 'paths', 'statuses'] as const;
const webFields = {clients: 'client', paths: 'path', statuses: 'status'};

/** The most frequent values: clients, paths and statuses for web logs, and fields on request. */
export class Top {
	readonly cursor = new ListCursor();
	readonly #services: Services;
	#lists: readonly TopList[] = [];
	/** The indexes of the list with the cursor, and of the first in view. */
	#current = 0;
	#first = 0;
	#listWidth = LIST_WIDTH;
	#fields: CountedField[] = [];

	constructor(services: Services) {
		this.#services = services;
	}

	/** Web lists appear with the first request, and stay through any filter. */
	get count(): number {
		return (this.#services.totals.requests > 0 ? webLists.length : 0) + this.#fields.length;
	}

	get empty(): boolean {
		return this.count === 0;
	}

	get progress(): number {
		return Math.min(1, ...this.#fields.map(({selection}) => selection.progress));
	}

	update({area, visible, recount}: Frame): void {
		if (!recount || !visible) {
			return;
		}

		const fitting = Math.max(1, Math.floor(area.width / LIST_WIDTH));
		const latestFirst = Math.min(this.#first, this.#current, this.count - fitting);
		this.#first = Math.max(0, latestFirst, this.#current - fitting + 1);
		const limit = Math.min(LONGEST_LIST, Math.max(area.height, this.cursor.index) + area.height);
		const length = Math.min(fitting, this.count - this.#first);
		this.#lists = Array.from({length}, (_, index) => this.#list(this.#first + index, limit));
	}

	snapshot(area: Area): TopSnapshot {
		const current = this.#current - this.#first;
		this.#listWidth = Math.floor(area.width / this.#lists.length);
		this.cursor.fit(this.#lists[current]?.values.length ?? 0, area.height - 1);
		return {lists: this.#lists, current, top: this.cursor.top, selected: this.cursor.index};
	}

	selected(): Selected {
		const list = this.#lists[this.#current - this.#first];
		const value = list?.values[this.cursor.index]?.value;
		return list && value !== undefined ? {text: value, query: termFor(list.field, value)} : {};
	}

	opened(): void {
		if (this.empty) {
			this.#services.open('live');
			this.askField();
		}
	}

	filterChanged(): void {
		this.#countFields(this.#fields.map(({field}) => field));
	}

	click(column: number, row: number): void {
		const clicked = this.#first + Math.min(this.#lists.length - 1, Math.floor(column / this.#listWidth));
		if (clicked !== this.#current) {
			this.step(clicked - this.#current);
		}

		this.cursor.setCount(this.#lists[clicked - this.#first]?.values.length ?? 0);
		this.cursor.selectRow(row);
	}

	step(direction: number): void {
		this.#current = (this.#current + direction + this.count) % Math.max(1, this.count);
		this.cursor.index = 0;
	}

	/** Counts the values of a field: the selected one, or else one that is asked for. */
	askField(): void {
		const services = this.#services;
		const {field} = services.selected();
		if (field) {
			this.#showField(field[0]);
			return;
		}

		const names = Object.keys(services.live.selected?.record.fields ?? {}).slice(0, 20);
		services.ask({
			label: 'Top values of:',
			hint: ['source', ...names].join('  '),
			...fieldInput(services.store),
			submit: text => this.#showField(text.trim()),
		});
	}

	/** Top values are those of the filtered records, so the filter narrows further. */
	filterByValue(): void {
		const {query} = this.selected();
		if (query !== undefined) {
			enterFilter(this.#services, bothQueries(this.#services.filter.settings.text, query));
		}
	}

	#showField(field: string): void {
		if (field !== '') {
			const others = this.#fields.map(counted => counted.field).filter(other => other !== field);
			this.#countFields([field, ...others].slice(0, MOST_FIELDS));
			this.#current = 0;
			this.#services.open('top');
		}
	}

	#countFields(fields: readonly string[]): void {
		for (const {selection} of this.#fields) {
			selection.close();
		}

		this.cursor.index = 0;
		this.#fields = fields.map(field => {
			const values = new TopValues();
			const selection = this.#services.filter.narrow(undefined, {
				onMatch: (batch, weight) => countField(values, field, batch, weight),
			});
			return {field, values, selection};
		});
	}

	#list(index: number, limit: number): TopList {
		const counted = this.#fields[index];
		if (counted) {
			const {field, values, selection} = counted;
			return {field, title: field, values: values.top(limit), error: values.error, progress: selection.progress};
		}

		const {stats, progress} = this.#services.filter;
		const title = webLists[index - this.#fields.length]!;
		const values = title === 'statuses' ? stats.topStatuses(limit) : stats[title].top(limit);
		return {field: webFields[title], title, values, error: title === 'statuses' ? 0 : stats[title].error, progress};
	}
}
