import {amountsOf} from '../../../query/amounts.ts';
import {BARE, quantitiesOf, SIZE, TIME} from '../../../query/units.ts';
import type {Batch} from '../../../records/batch.ts';
import {ERROR} from '../../../records/levels.ts';
import type {TableColumn} from '../../../stats/aggregates/columns.ts';
import {Miner} from '../../../stats/groups/miner.ts';
import {formatDuration, SECOND} from '../../../support/duration.ts';
import {clamp, plural} from '../../../support/numbers.ts';
import type {Downtime} from '../../clock/rule-time.ts';
import {sampleOf} from '../../incidents/evidence.ts';
import type {Incident} from '../../incidents/incident.ts';
import {RecentMatches, type SavedMatches} from '../../incidents/recent-matches.ts';
import type {AddRows, RuleContext, RuleEvaluator} from '../kind.ts';
import {groupOfOccurrence, MOST_REPEATS, occurrencesOf} from '../occurrences.ts';
import {ValueTable} from '../values.ts';
import {Window} from '../window.ts';
import {formatValue, type Limit} from './limit.ts';
import {type SavedSteps, type SlidingWindow, SlidingWindows} from './windows.ts';

type Options = {
	readonly column: TableColumn;
	readonly side: 'above' | 'below';
	readonly limit: Limit;
	readonly within: number;
	/** The fewest records to judge by. */
	readonly count: number;
	readonly per?: string | undefined;
};

export type SavedValueRule = {
	readonly series: readonly [string, [born: number, steps: SavedSteps]][];
	readonly total: number[];
	readonly scale: number;
	/** What the numbers in the windows are: `TIME`, `SIZE` or `BARE`. Version 2 of the state lacks it. */
	readonly kind?: number;
	readonly recent: SavedMatches;
};

type Series = {
	value: string;
	readonly window: SlidingWindow;
	/** Since when it has been observed without a break. */
	born: number;
	/** The column's value, or NaN while it cannot be judged. */
	measured: number;
	hasChanged: boolean;
};

/** Rows that have been counted, and whose values are still to be added. Adding many at once is far cheaper. */
type PendingRows = {
	readonly batch: Batch;
	readonly slots: Int32Array;
	readonly numbers: Float64Array | undefined;
	readonly from: number;
	to: number;
};

/** An incident ends at once when the value is this far back from the limit, and otherwise after a window. */
const MARGIN = 0.1;
const SAMPLES_A_STRETCH = 32;

/** Is met while a column of the table, over the window's records, is beyond a limit. */
export class ValueRule implements RuleEvaluator {
	readonly condition: string;
	readonly #options: Options;
	readonly #context: RuleContext;
	readonly #windows: SlidingWindows;
	readonly #table: ValueTable<Series>;
	readonly #miner = new Miner();
	readonly #recent: RecentMatches;
	/** What `share` is a share of: the matches of all values of `per`, or without one all records. */
	readonly #total: Window;
	/** Whether the value is low merely while the window has not been observed whole. */
	readonly #needsFullWindow: boolean;
	/** The field is read in milliseconds for `TIME`, in bytes for `SIZE`, and as in the table for `BARE`. */
	readonly #kind: number;
	/** The unit of the windows' numbers. It is 1, except in windows from version 2 of the state, which kept the log's unit. */
	readonly #scale: number;
	/** Until when the windows are filling again, after a change of the limit's unit has emptied them. */
	#refillUntil = Number.NEGATIVE_INFINITY;
	#pending: PendingRows | undefined;
	#judgedAt = Number.NEGATIVE_INFINITY;

	constructor(options: Options, context: RuleContext, saved: SavedValueRule | undefined) {
		const {column, side, limit, within, per} = options;
		const create = (value: string, [born, steps]: [number, SavedSteps] = [context.time.now, []]): Series => ({
			value,
			born,
			window: this.#windows.create(steps),
			measured: Number.NaN,
			hasChanged: true,
		});
		const worth = ({window}: Series): number => window.records;
		const onRemove = ({window}: Series): void => {
			this.#addPending();
			this.#windows.free(window);
		};

		this.condition = `${column.text} ${side} ${limit.text} within ${formatDuration(within)}`;
		this.#options = options;
		this.#context = context;
		this.#windows = new SlidingWindows(column, within);
		this.#table = new ValueTable({field: per, create, worth, onRemove}, context);
		this.#kind = kindOf(options);
		this.#scale = this.#kind !== BARE && this.#fits(saved) ? (saved?.scale ?? 1) : 1;
		if (this.#fits(saved)) {
			this.#table.load(saved?.series ?? [], create);
		} else {
			this.#table.load(saved!.series, value => create(value));
			this.#refillUntil = context.time.now + within;
		}

		this.#recent = new RecentMatches(saved?.recent);
		this.#total = new Window(within, saved?.total);
		this.#needsFullWindow = side === 'below' && (['count', 'rate'].includes(column.unit) || column.name === 'sum');
		if (per === undefined) {
			this.#table.get('');
		}
	}

	read(batch: Batch, matches: Uint8Array): AddRows {
		const numbers = this.#numbersOf(batch, matches);
		const {counted, culprits} = this.#classify(batch, matches, numbers);
		const slots = new Int32Array(batch.count).fill(-1);
		this.#context.others.add(batch, culprits, counted);
		return (from, to) => {
			let samples = SAMPLES_A_STRETCH;
			for (let index = from; index < to; index++) {
				this.#pending ??= {batch, slots, numbers, from: index, to: index};
				const series = this.#count(batch, index, counted[index] === 1, numbers);
				// Making room for a new value adds the rows that were pending.
				this.#pending ??= {batch, slots, numbers, from: index, to: index};
				this.#pending.to = index + 1;
				slots[index] = series?.window.slot ?? -1;
				if (series && culprits[index]) {
					this.#noteCulprit(batch, index, series, samples-- > 0);
				}
			}

			if (to === batch.count) {
				this.#addPending();
			}
		};
	}

	tick(atOnce = false): number {
		const {time, incidents} = this.#context;
		const {within, column} = this.#options;
		const pause = clamp(within / 100, Math.min(SECOND / 4, within / 4), SECOND);
		if (!atOnce && time.now < this.#judgedAt + pause) {
			return this.#judgedAt + pause;
		}

		this.#judgedAt = time.now;
		this.#addPending();
		// These change with the other values' records, or with time alone.
		const alwaysChanges = column.name === 'share' || column.unit === 'instant';
		let next = Number.POSITIVE_INFINITY;
		for (const series of this.#table.items.values()) {
			const isJudged = this.#windows.slide(series.window, time.now) || series.hasChanged || alwaysChanges;
			series.measured = isJudged ? this.#measure(series) : series.measured;
			series.hasChanged = !this.#isObserved(series);
			this.#judge(series);
			this.#dropIfEmpty(series);
			next = Math.min(next, this.#nextChange(series, alwaysChanges));
		}

		const awaitsRecovery = [...incidents.open.values()].some(({lastMet}) => lastMet < time.now);
		return Math.max(awaitsRecovery ? Math.min(next, time.now + within / 20) : next, time.now + pause);
	}

	resume({blind, length}: Downtime): void {
		// Records that a pipe or a listener lost meanwhile would pass for a low count.
		for (const series of blind || !Number.isFinite(length) ? this.#table.items.values() : []) {
			series.born = this.#context.time.now;
			series.hasChanged = true;
		}
	}

	renameValue(from: string, to: string): void {
		this.#table.rename(from, to);
	}

	headline({reference, count}: Incident): string {
		const {column, side, limit} = this.#options;
		return `${this.#describe(reference)}, ${side} ${limit.text}${column.name === 'count' ? '' : `, in ${plural(count, 'record')}`}`;
	}

	ending({value, reference}: Incident): string {
		const {column, limit} = this.#options;
		const measured = this.#table.items.get(value)?.measured ?? Number.NaN;
		const present = Number.isNaN(measured)
			? `too few records are left to judge ${column.text}`
			: this.#describe(measured);
		return `${present}; it was ${formatValue(reference, column, limit)} at worst`;
	}

	figures({reference}: Incident): {measured: number} {
		return {measured: reference};
	}

	save(): SavedValueRule {
		this.#addPending();
		const series = this.#table.save(({born, window}): [number, SavedSteps] => [born, this.#windows.save(window)]);
		return {series, total: this.#total.slots, scale: this.#scale, kind: this.#kind, recent: this.#recent.save()};
	}

	/** `counted` has the rows that go into the column. `culprits` has those of them that push it over the limit. */
	#classify(
		batch: Batch,
		matches: Uint8Array,
		numbers: Float64Array | undefined,
	): {counted: Uint8Array; culprits: Uint8Array} {
		const {column} = this.#options;
		if (column.field === undefined || !matches.includes(1)) {
			const countsErrors = column.name.startsWith('error');
			const culprits = countsErrors ? matches.map((match, row) => match & +(batch.rows.level[row]! <= ERROR)) : matches;
			return {counted: matches, culprits};
		}

		if (!numbers) {
			const {start} = batch.column(column.field);
			const counted = matches.map((match, row) => match & +(start[row]! >= 0));
			return {counted, culprits: counted};
		}

		const counted = matches.map((match, row) => match & +Number.isFinite(numbers[row]));
		const isCulprit = (row: number): boolean => column.name === 'sum' || this.#excess(numbers[row]! * this.#scale) > 0;
		return {counted, culprits: counted.map((isCounted, row) => isCounted && +isCulprit(row))};
	}

	/** The field's number in each row, in the unit of the windows. Each source's values are converted from its own unit. */
	#numbersOf(batch: Batch, matches: Uint8Array): Float64Array | undefined {
		const {column, limit} = this.#options;
		if (column.unit !== 'field' || column.field === undefined || !matches.includes(1)) {
			return undefined;
		}

		const written = quantitiesOf(batch.column(column.field)).values.slice(0, batch.count);
		if (this.#kind === BARE) {
			return written;
		}

		const amounts = amountsOf(batch, column.field, this.#kind);
		if (amounts.some((amount, row) => matches[row] && Number.isNaN(amount) && Number.isFinite(written[row]))) {
			this.#context.notice(
				`values of ${column.field} that are not in the unit of its limit, ${limit.text}, are left out`,
			);
		}

		return amounts.map(amount => amount / this.#scale);
	}

	/** Whether saved windows hold the kind of number that the limit is. */
	#fits(saved: SavedValueRule | undefined): boolean {
		return (saved?.kind ?? this.#kind) === this.#kind;
	}

	#count(batch: Batch, index: number, isCounted: boolean, numbers: Float64Array | undefined): Series | undefined {
		const {time, incidents} = this.#context;
		const {column, per} = this.#options;
		const series = isCounted ? this.#table.at(batch, index) : undefined;
		const records = Math.min(occurrencesOf(batch, index), MOST_REPEATS);
		if (column.name === 'share' && (series || per === undefined)) {
			this.#total.add(time.now, records);
		}

		if (!series) {
			return isCounted ? void this.#table.noteMissingField() : undefined;
		}

		this.#windows.count(series.window, time.now, records);
		series.hasChanged = true;
		if (records > 1) {
			this.#addRepeats(batch.slice(index, index + 1), series, records - 1, numbers?.subarray(index));
		}

		const incident = incidents.open.get(series.value);
		if (incident) {
			incident.count += records;
		}

		return series;
	}

	#addRepeats(record: Batch, {window}: Series, repeats: number, numbers: Float64Array | undefined): void {
		const slots = Int32Array.of(window.slot);
		for (let added = 0; added < repeats; added++) {
			this.#windows.addValues(record, slots, numbers);
		}
	}

	#noteCulprit(batch: Batch, index: number, {value}: Series, isSampled: boolean): void {
		const {time, incidents} = this.#context;
		const group = groupOfOccurrence(this.#miner, batch, index);
		const level = batch.rows.level[index]!;
		const count = occurrencesOf(batch, index);
		const incident = incidents.open.get(value);
		this.#recent.add(time.now, value, group, level, count);
		incident?.evidence.add(group, level, count);
		if (isSampled && incident?.phase !== 'told') {
			const sample = sampleOf(batch, index, group);
			this.#recent.keep(time.now, value, sample);
			incident?.evidence.offer(sample);
		}
	}

	#addPending(): void {
		if (this.#pending) {
			const {batch, slots, numbers, from, to} = this.#pending;
			this.#pending = undefined;
			const part = slots.subarray(from, to);
			if (part.some(slot => slot >= 0)) {
				this.#windows.addValues(batch.slice(from, to), part, numbers?.subarray(from));
			}
		}
	}

	#isObserved({born}: Series): boolean {
		const {time} = this.#context;
		return !this.#needsFullWindow || (!time.catchingUp && time.now - born >= this.#options.within);
	}

	#measure(series: Series): number {
		const {time} = this.#context;
		const {column, count, within} = this.#options;
		if (series.window.records < count || !this.#isObserved(series)) {
			return Number.NaN;
		}

		const value = this.#windows.value(series.window, {records: this.#total.count(time.now), milliseconds: within});
		if (column.unit === 'instant') {
			return time.calendar - value;
		}

		return column.name === 'sum' && series.window.records === 0 ? 0 : value * this.#scale;
	}

	#judge(series: Series): void {
		const {time, incidents} = this.#context;
		const {limit, within} = this.#options;
		const {value, measured, window} = series;
		const excess = this.#excess(measured);
		const incident = incidents.open.get(value);
		if (!incident) {
			if (excess > 0) {
				const first = this.#windows.startOf(window) ?? time.now - within;
				this.#recent.recall(incidents.start(value, {count: window.records, reference: measured, first}));
			}
		} else if (excess > 0) {
			incident.lastMet = time.now;
			incident.reference = excess > this.#excess(incident.reference) ? measured : incident.reference;
		} else if (!this.#isObserved(series) || (Number.isNaN(measured) && time.now < this.#refillUntil)) {
			incident.lastMet = time.now;
		} else if (
			excess <= -MARGIN * Math.abs(limit.value) ||
			window.records === 0 ||
			time.now - incident.lastMet > within
		) {
			// A value that hovers about the limit is one incident, not many.
			incidents.close(incident);
		}
	}

	/** A value whose count may be too low is followed even without records. */
	#dropIfEmpty({value, window}: Series): void {
		const isFollowed = this.#options.per === undefined || this.#options.count === 0;
		if (window.records === 0 && !isFollowed && !this.#context.incidents.open.has(value)) {
			this.#table.remove(value);
		}
	}

	#nextChange(series: Series, alwaysChanges: boolean): number {
		const {time} = this.#context;
		const {within} = this.#options;
		const change = this.#windows.nextChange(series.window);
		if (!this.#isObserved(series) && !time.catchingUp) {
			return Math.min(change, series.born + within);
		}

		return alwaysChanges && series.window.records > 0 ? Math.min(change, time.now + within / 100) : change;
	}

	/** How far a value is beyond the limit: negative when it is within it, and NaN when there is no value. */
	#excess(value: number): number {
		const {side, limit} = this.#options;
		return side === 'above' ? value - limit.value : limit.value - value;
	}

	#describe(value: number): string {
		const {column, limit} = this.#options;
		return `${column.text} is ${formatValue(value, column, limit)}${column.unit === 'instant' ? ' old' : ''}`;
	}
}

/** `@duration` is in milliseconds whatever its limit looks like. */
function kindOf({column, limit}: Options): number {
	const hasUnit = limit.kind === TIME || limit.kind === SIZE;
	return hasUnit && column.field !== '@duration' ? limit.kind : BARE;
}
