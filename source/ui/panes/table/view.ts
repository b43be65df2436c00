import type {SurveyedField} from '../../../query/survey.ts';
import {parseColumn} from '../../../stats/aggregates/columns.ts';
import {causeOf} from '../../../support/errors.ts';
import {plural} from '../../../support/numbers.ts';
import {type ScreenLine, span} from '../../../terminal/line.ts';
import {askBaseline} from '../../actions/compare.ts';
import {readBackTo} from '../../actions/older.ts';
import type {ListContent} from '../../components/list-pane.tsx';
import {sampleFields} from '../../model/field-sample.ts';
import {Inputs} from '../../model/inputs.ts';
import type {Area} from '../../model/layout.ts';
import type {ListCursor} from '../../model/list-cursor.ts';
import type {TimeRange} from '../../model/period.ts';
import {waitUntil} from '../../model/tasks.ts';
import {percent} from '../../rows/text.ts';
import type {Selected, Services} from '../../services.ts';
import type {Frame} from '../types.ts';
import {columnChoice, columnChoices, DEFAULT_GROUPING, fieldChoices} from './choices.ts';
import {defaultColumns} from './columns.ts';
import {Counting, withinFilter} from './counting.ts';
import {TableLayout} from './layout.ts';
import {tableMarkdown, tableText} from './markdown.ts';
import {caveatsOf} from './notes.ts';
import {BY_NAME, type TableSort} from './order.ts';
import {coverageOf, earlierPeriodOf, periodAfter, type TableBaseline, type TablePeriod} from './period.ts';
import {Ranking} from './ranking.ts';

/** How many of the first rows decide the columns' widths, besides those in view. */
const MEASURED_ROWS = 30;
const MINUTES_AGAINST_YESTERDAY = 60;

/** What the user has chosen, as plain data. */
export type TableChoices = {
	readonly by: readonly string[] | undefined;
	readonly columns: readonly string[];
	readonly sort: TableSort | undefined;
	readonly period: TablePeriod;
	readonly comparison: TableBaseline | undefined;
};

/** The table pane: what the user has chosen, and the count that answers it. */
export class TableView {
	readonly #services: Services;
	readonly #cursor: ListCursor;
	#by: readonly string[] | undefined;
	#columns: readonly string[] = defaultColumns;
	/** Undefined until the user chooses. */
	#sort: TableSort | undefined;
	#period: TablePeriod = 'all';
	#comparison: TableBaseline | undefined;

	/** Whether the period that it compares with may lie in rotations that have not been read. */
	#mayNeedOlder = true;

	#counted = new Inputs();
	#counting: Counting | undefined;
	/** A newer count of the same, which takes over once it is complete. */
	#next: Counting | undefined;
	readonly #ranking: Ranking;
	#layout: TableLayout | undefined;
	#fields: readonly SurveyedField[] = [];
	#caveats: readonly string[] = [];
	#lastRange: TimeRange | undefined;

	constructor(services: Services, cursor: ListCursor) {
		this.#services = services;
		this.#cursor = cursor;
		this.#ranking = new Ranking(services, cursor);
		this.#lastRange = services.range;
	}

	get progress(): number {
		const isBehind = this.#next !== undefined || (this.#counting !== undefined && !this.#ranking.isComplete);
		return Math.min(this.#counting?.progress ?? 1, isBehind ? 0.99 : 1);
	}

	get status(): ScreenLine | undefined {
		const [first] = this.#caveats;
		return first ? [span(` ${first[0]!.toUpperCase()}${this.#caveats.join('. ').slice(1)}`, 'faint')] : undefined;
	}

	update({visible, focused, recount, settled}: Frame): void {
		const {filter, range} = this.#services;
		if (!visible) {
			// Behind a sheet it keeps counting, but not behind the records of one of its rows.
			if (this.#counting && this.#counting.filter !== filter) {
				this.closed();
			}

			return;
		}

		if (range !== this.#lastRange && range && !focused) {
			this.#period = 'bar';
		}

		if (this.#mayNeedOlder && settled) {
			this.#mayNeedOlder = false;
			this.#readEarlierPeriod();
		}

		this.#lastRange = range;
		this.#refresh(recount);
	}

	content({width, height}: Area): ListContent | undefined {
		const counting = this.#counting;
		if (!counting) {
			return undefined;
		}

		const {entries, columns, sort, nameTitle, reach} = this.#ranking;
		const cursor = this.#cursor;
		cursor.fit(entries.length, height - 2);
		const until = Number.isFinite(reach) ? reach : undefined;
		const sample = [...entries.slice(0, MEASURED_ROWS), ...entries.slice(cursor.top, cursor.top + height)];
		const layout = new TableLayout({
			width: width - 2,
			nameTitle,
			columns,
			sort,
			sample,
			until,
			theme: this.#services.theme,
		});
		const {table, progress} = counting;
		const state = progress < 1 ? `counting ${percent(progress)}` : plural(table.records, 'record');
		const emptiness = [span(progress < 1 ? '' : 'No records in this period match', 'faint')];
		this.#layout = layout;
		return {
			title: `Table: ${counting.title}`,
			notes: [span(state, progress < 1 ? 'warn' : 'plain')],
			heading: entries.length > 0 ? [layout.heading()] : [layout.heading(), emptiness],
			count: entries.length,
			row: index => layout.row(entries[index]!),
		};
	}

	selected(): Selected {
		const entry = this.#ranking.selected;
		if (!entry || !this.#counting) {
			return {};
		}

		const {table, coverage, earlier, filter} = this.#counting;
		const {from, period} = coverage;
		// A row that is gone has its records in the period before.
		const counted = entry.now ? {from, to: this.#ranking.reach} : earlier!;
		const {since, until} = withinFilter(counted, filter);
		return {
			query: table.keys.queryOf(entry.key),
			text: tableText([entry], this.#ranking, this.#services),
			range: period === 'all' ? undefined : {from: since!, to: Math.floor(until!) + 1},
		};
	}

	opened({range}: Selected): void {
		if (range && range === this.#services.range && !this.#counting) {
			this.#period = 'bar';
		}
	}

	closed(): void {
		this.#counting?.close();
		this.#next?.close();
		this.#counting = undefined;
		this.#next = undefined;
		this.#counted = new Inputs();
		this.#ranking.clear();
	}

	click(column: number, row: number): void {
		// Each row starts with a margin of one column.
		const id = row === 0 ? this.#layout?.idAt(column - 1) : undefined;
		if (id !== undefined) {
			this.#sortBy(id);
		} else if (row > 0 && this.#cursor.top + row <= this.#ranking.entries.length) {
			this.#cursor.move(this.#cursor.top + row - 1 - this.#cursor.index);
		}
	}

	showRecords(): void {
		const {query, range} = this.selected();
		if (query !== undefined) {
			this.#services.showRecords({query, range});
		}
	}

	chooseFields(): void {
		this.#services.pick({
			title: 'Rows go by',
			items: fieldChoices(this.#sampleFields()),
			chosen: this.#by ?? [],
			multiple: true,
			allowOther: true,
			submit: names => {
				const by = names.filter(name => name !== DEFAULT_GROUPING);
				this.#by = by.length > 0 ? by : undefined;
				this.#ranking.toTop();
			},
		});
	}

	addColumn(): void {
		this.#services.pick({
			title: 'Add a column',
			items: columnChoices(this.#sampleFields()).filter(({value}) => !this.#columns.includes(value)),
			multiple: true,
			allowOther: true,
			submit: texts => {
				try {
					this.#columns = [...new Set([...this.#columns, ...texts.map(text => parseColumn(text).text)])];
				} catch (error) {
					this.#services.say(causeOf(error), 'error');
				}
			},
		});
	}

	removeColumn(): void {
		this.#services.pick({
			title: 'Remove a column',
			items: this.#columns.filter(text => text !== 'count').map(columnChoice),
			multiple: true,
			submit: texts => {
				this.#columns = this.#columns.filter(text => !texts.includes(text));
			},
		});
	}

	chooseSort(): void {
		this.#refresh(false);
		const {columns, sort} = this.#ranking;
		const items = [
			...columns.map(({id, title, description}) => ({id, value: title, note: description})),
			{id: BY_NAME, value: BY_NAME, note: 'in the order of the alphabet, or of numbers'},
		];
		this.#services.pick({
			title: 'Sort by',
			items,
			chosen: items.filter(({id}) => id === sort.id).map(({value}) => value),
			submit: ([title]) => this.#setSort({id: items.find(({value}) => value === title)!.id, reverse: false}),
		});
	}

	/** Columns for which there is no room are stepped through too, and then show. */
	stepSort(direction: 1 | -1): void {
		const ids = [BY_NAME, ...this.#ranking.columns.map(({id}) => id)];
		this.#setSort({id: ids.at((ids.indexOf(this.#ranking.sort.id) + direction) % ids.length)!, reverse: false});
	}

	invertSort(): void {
		this.#sortBy(this.#ranking.sort.id);
	}

	nextPeriod(): void {
		if (this.#hasTimes()) {
			this.#period = periodAfter(this.#period, this.#services);
			this.#mayNeedOlder = true;
			if (this.#period === 'all') {
				this.#comparison = undefined;
			}
		}
	}

	/** The whole log has no period before it, so this then goes to the chosen bar or the last five minutes. */
	toggleChange(): void {
		if (this.#hasTimes()) {
			this.#comparison = this.#comparison ? undefined : 'before';
			if (this.#counting?.coverage.period === 'all') {
				this.#period = this.#services.range ? 'bar' : 5;
			}
		}
	}

	chooseBaseline(): void {
		if (!this.#hasTimes()) {
			return;
		}

		askBaseline(this.#services, baseline => {
			this.#comparison = baseline && (baseline.kind === 'yesterday' ? 'yesterday' : 'before');
			if (baseline?.kind === 'mark') {
				this.#period = {since: baseline.time};
			} else if (baseline && this.#period === 'all') {
				this.#period = MINUTES_AGAINST_YESTERDAY;
			}

			this.#mayNeedOlder = true;
		});
	}

	async markdown(signal: AbortSignal): Promise<string> {
		this.#refresh(true);
		await waitUntil(
			() => !this.#counting || (this.#counting.progress >= 1 && this.#services.engine.backlogDone),
			signal,
		);

		this.#refresh(true);
		return tableMarkdown(this.#counting!, this.#ranking, this.#caveats, this.#services);
	}

	get choices(): TableChoices {
		const period = this.#period === 'bar' ? 'all' : this.#period;
		return {by: this.#by, columns: this.#columns, sort: this.#sort, period, comparison: this.#comparison};
	}

	restore({by, columns, sort, period, comparison}: TableChoices): void {
		try {
			this.#columns = columns.map(text => parseColumn(text).text);
			this.#by = by?.map(String);
			this.#sort = sort;
			this.#period = period;
			this.#comparison = comparison;
			coverageOf(period, this.#services);
		} catch (error) {
			this.#period = 'all';
			this.#services.messages.notice(`The table could not be resumed: ${causeOf(error)}`);
		}
	}

	/** The counts take in the older records as they are read. */
	#readEarlierPeriod(): void {
		const services = this.#services;
		if (this.#comparison && this.#period !== 'all') {
			const {from} = earlierPeriodOf(coverageOf(this.#period, services), this.#comparison, services);
			readBackTo(services, from, () => services.redraw());
		}
	}

	#refresh(recount: boolean): void {
		this.#keepCounting();
		if (this.#ranking.update(this.#counting!, this.#sort, recount)) {
			this.#caveats = caveatsOf(this.#counting!, this.#ranking.entries, this.#fields, this.#services);
		}
	}

	/** Starts a count when the user's choices change, and replaces one that time has overtaken. */
	#keepCounting(): void {
		const services = this.#services;
		const coverage = coverageOf(this.#period, services);
		const options = {by: this.#by, columns: this.#columns};
		const comparison = coverage.period === 'all' ? undefined : this.#comparison;
		const bar = coverage.period === 'bar' ? services.range : undefined;
		if (
			this.#counted.changed([services.filter, this.#by, this.#columns, coverage.period, bar?.from, bar?.to, comparison])
		) {
			this.#counting?.close();
			this.#next?.close();
			this.#next = undefined;
			this.#counting = new Counting(services, options, coverage, comparison);
		} else if (!this.#next && services.engine.backlogDone && this.#counting!.isOutdated(coverage)) {
			this.#next = new Counting(services, options, coverage, comparison);
		}

		if (this.#next?.progress === 1) {
			this.#counting!.close();
			this.#counting = this.#next;
			this.#next = undefined;
		}
	}

	/** Choosing the same column again turns the order round. */
	#sortBy(id: string): void {
		const {sort} = this.#ranking;
		this.#setSort({id, reverse: id === sort.id && !sort.reverse});
	}

	#setSort(sort: TableSort): void {
		this.#sort = sort;
		this.#ranking.toTop();
	}

	#sampleFields(): readonly SurveyedField[] {
		this.#fields = sampleFields(this.#services.store);
		return this.#fields;
	}

	#hasTimes(): boolean {
		const {totals} = this.#services;
		if (totals.first > totals.last) {
			this.#services.say('The records state no time, so the table has no periods');
		}

		return totals.first <= totals.last;
	}
}
