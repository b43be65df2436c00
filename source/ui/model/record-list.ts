import {type PageEntry, type Place, samePlace} from '../../store/page.ts';
import type {Store} from '../../store/store.ts';
import {type Direction, take, type View, walk} from '../../store/walk.ts';
import {clamp} from '../../support/numbers.ts';
import {type ScreenLine, withRole} from '../../terminal/line.ts';
import type {RecordRows} from '../rows/record.ts';
import type {Movable} from './list-cursor.ts';
import {type ContextSetting, surroundingsOf} from './surroundings.ts';

export type ListRow = {
	readonly entry: PageEntry;
	readonly line: ScreenLine;
	/** Set for a row that shows what lies around the entry, and not the entry itself. */
	readonly isContext?: boolean;
};

export type RecordListSnapshot = {
	readonly lines: readonly ScreenLine[];
	/** The rows of the selected record, or -1. */
	readonly selected: {readonly first: number; readonly last: number};
	readonly following: boolean;
};

export type Seek = {
	readonly view: View;
	readonly from: Place | undefined;
	readonly direction: Direction;
	readonly inclusive?: boolean;
	/** How many records to pass. Default 1. */
	readonly count?: number;
	/** Gets the records passed, which are fewer at an end. */
	done(entries: readonly PageEntry[]): void;
};

// A rare filter may have to read far for one screenful. It then goes on at the next frame, and keys are served between.
const TIME_LIMIT_MS = 6;

/** A window onto a view of the store. It follows the end, or holds still around a selected record. */
export class RecordList implements Movable {
	following = true;
	rows: readonly ListRow[] = [];
	/** Whether it is still looking for records to show. */
	busy = false;
	/** Called when the user has moved back, with the place reached, or with none when there was nothing earlier. */
	onMovedBack: ((place: Place | undefined) => void) | undefined;
	readonly #store: Store;
	#context: ContextSetting | undefined;
	#view: View;
	#cursor: Place | undefined;
	/** How many rows lie above the selected record. */
	#row = 0;
	#height = 0;
	#layout: RecordRows | undefined;
	#version = -1;
	#stale = true;
	#seek: Seek | undefined;

	constructor(store: Store, view: View) {
		this.#store = store;
		this.#view = view;
	}

	get view(): View {
		return this.#view;
	}

	set view(view: View) {
		this.#view = view;
		this.#seek = undefined;
		this.#stale = true;
	}

	set context(context: ContextSetting | undefined) {
		this.#stale ||= context?.records !== this.#context?.records || context?.query !== this.#context?.query;
		this.#context = context;
	}

	/** How many rows to leave above a record that is jumped to. */
	get rowsForContext(): number {
		return Math.floor(this.#height / 3);
	}

	get selected(): PageEntry | undefined {
		return (this.following ? this.rows.at(-1) : this.rows.find(({entry}) => samePlace(entry, this.#cursor)))?.entry;
	}

	refresh(height: number, layout: RecordRows): void {
		const grew = (this.following || this.rows.length === 0) && this.#version !== this.#store.version;
		this.#stale ||= grew || height !== this.#height || layout !== this.#layout;
		this.#height = height;
		this.#layout = layout;
		this.#version = this.#store.version;
		this.#continueSeek();
		if (this.#stale) {
			this.#stale = false;
			this.#fill(performance.now() + TIME_LIMIT_MS);
		}

		this.busy = this.#stale || this.#seek !== undefined;
	}

	/** For a height that has changed since `refresh`. */
	resize(height: number): void {
		if (height !== this.#height && this.#layout) {
			this.refresh(height, this.#layout);
		}
	}

	/** Its rows as a component needs them. */
	snapshot(): RecordListSnapshot {
		const {selected, rows, following} = this;
		const isSelected = ({entry, isContext}: ListRow): boolean => entry === selected && !isContext;
		const lines = rows.map(({line}) => line);
		return {lines, selected: {first: rows.findIndex(isSelected), last: rows.findLastIndex(isSelected)}, following};
	}

	hold(): void {
		if (this.following) {
			const {selected} = this;
			this.#cursor = selected;
			this.#row = Math.max(
				0,
				this.rows.findIndex(({entry}) => entry === selected),
			);
			this.following = false;
		}
	}

	follow(): void {
		this.following = true;
		this.#seek = undefined;
		this.#stale = true;
	}

	/** Selects a record: where it stands if it is in the window, else a little above the middle. */
	select(place: Place, row?: number): void {
		const shown = this.rows.findIndex(({entry}) => samePlace(entry, place));
		this.#row = row ?? (shown < 0 ? this.rowsForContext : shown);
		this.#cursor = place;
		this.following = false;
		this.#stale = true;
	}

	move(count: number): void {
		if (count === Number.POSITIVE_INFINITY) {
			this.follow();
		} else if (count === Number.NEGATIVE_INFINITY) {
			this.#toStart();
		} else if (count < 0 || !this.following) {
			this.hold();
			this.#step(count > 0 ? 1 : -1, 1, count > 0 ? this.#height : 0);
		}
	}

	page(direction: Direction, share = 1): void {
		const shown = new Set(this.rows.map(({entry}) => entry)).size;
		this.#scrollBy(direction, Math.max(1, Math.round((shown - 1) * share)));
	}

	/** Past the end it follows again. */
	scroll(rows: number): void {
		const from = this.#cursor;
		const atEnd = (): boolean => {
			const next = take(walk(this.#store, this.#view, {from, direction: 1}), 1, performance.now() + TIME_LIMIT_MS);
			return next.complete && next.entries.length === 0;
		};

		if (rows > 0 && !this.following && atEnd()) {
			this.follow();
		} else {
			this.#scrollBy(rows > 0 ? 1 : -1, Math.abs(rows));
		}
	}

	hasRow(row: number): boolean {
		return row < this.rows.length;
	}

	selectRow(row: number): void {
		const entry = this.rows[row]?.entry;
		if (entry) {
			this.select(entry);
		}
	}

	seek(seek: Seek): void {
		this.#seek = seek;
		this.#continueSeek();
	}

	#toStart(): void {
		const from = this.following ? undefined : this.#cursor;
		const done = ([first]: readonly PageEntry[]): void => {
			if (first) {
				this.select(first, 0);
			}

			if (!first || samePlace(first, from)) {
				this.onMovedBack?.(undefined);
			}
		};

		this.seek({view: this.#view, from: undefined, direction: 1, done});
	}

	#scrollBy(direction: Direction, records: number): void {
		if (direction < 0 || !this.following) {
			this.hold();
			this.#step(direction, records, undefined);
		}
	}

	/** `edge` is the row at which a record from outside the window comes in. Without it the cursor keeps its row. */
	#step(direction: Direction, count: number, edge: number | undefined): void {
		const done = (entries: readonly PageEntry[]): void => {
			const entry = entries.at(-1);
			const inWindow = edge !== undefined && this.rows.some(row => samePlace(row.entry, entry));
			if (entry) {
				this.select(entry, inWindow ? undefined : (edge ?? this.#row));
			}

			if (direction < 0) {
				this.onMovedBack?.(entry);
			}
		};

		this.seek({view: this.#view, from: this.#cursor, direction, count, done});
	}

	#continueSeek(): void {
		const deadline = performance.now() + TIME_LIMIT_MS;
		for (let seek = this.#seek; seek; seek = this.#seek) {
			const {entries, complete} = take(walk(this.#store, seek.view, seek), seek.count ?? 1, deadline);
			if (!complete) {
				return;
			}

			this.#seek = undefined;
			seek.done(entries);
		}
	}

	#fill(deadline: number): void {
		const height = this.#height;
		const from = this.following ? undefined : this.#cursor;
		const after = from ? this.#rowsFrom(from, 1, height, deadline) : [];
		const wanted = from ? Math.max(this.#row, height - after.length) : height;
		const before = this.#rowsFrom(from, -1, wanted, deadline);
		const selected = (after[0] ?? before.at(-1))?.entry;
		const selectedRows = after.filter(({entry}) => entry === selected).length;
		const above = clamp(wanted, 0, Math.min(before.length, height - selectedRows));
		this.rows = [...before.slice(before.length - above), ...after].slice(0, height);
		if (selected && !this.#stale) {
			this.#cursor = selected;
			this.#row = this.rows.findIndex(({entry}) => entry === selected);
		}
	}

	/** At least `count` rows if there are that many, in reading order. Going forward, they start with `from` itself. */
	#rowsFrom(from: Place | undefined, direction: Direction, count: number, deadline: number): ListRow[] {
		const found = take(walk(this.#store, this.#view, {from, direction, inclusive: direction > 0}), count, deadline);
		this.#stale ||= !found.complete;
		const rows: ListRow[][] = [];
		let total = 0;
		for (const fresh of found.entries) {
			// The entry from the frame before is decoded and laid out already.
			const known = this.rows.find(({entry}) => samePlace(entry, fresh) && entry.length === fresh.length)?.entry;
			const entry = known?.key === fresh.key ? known : fresh;
			if (total < count) {
				rows.push(this.#rowsOf(entry));
				total += rows.at(-1)!.length;
			}
		}

		return (direction > 0 ? rows : rows.reverse()).flat();
	}

	#rowsOf(entry: PageEntry): ListRow[] {
		const layout = this.#layout!;
		const own = layout.of(entry).map(line => ({entry, line}));
		// The match itself must always fit, with all that belongs to it.
		const records = Math.min(this.#context?.records ?? 0, Math.floor((this.#height - own.length - 1) / 2));
		if (!this.#context || records <= 0) {
			return own;
		}

		const {afterGap, before, after} = surroundingsOf(this.#store, entry, {...this.#context, records});
		const faint = (other: PageEntry): ListRow => ({
			entry,
			line: withRole(layout.of(other)[0]!, 'faint'),
			isContext: true,
		});
		const gap = afterGap ? [{entry, line: layout.gap, isContext: true}] : [];
		return [...gap, ...before.map(faint), ...own, ...after.map(faint)];
	}
}
