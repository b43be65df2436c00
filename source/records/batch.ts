import type {Column} from './columns/column.ts';
import {allFields, fieldOf} from './columns/fields.ts';
import {releaseColumns, takeColumn} from './columns/pool.ts';
import {everyRow} from './columns/reader.ts';
import {levels} from './levels.ts';
import {isAllZero, Rows} from './rows.ts';
import type {LogRecord, Reader} from './types.ts';

export type Origin = {
	/** The channel's name. */
	readonly source: string;
	/** Whether the records arrived after the start. */
	readonly live: boolean;
	readonly reader: Reader;
};

let places = new Int32Array(0);

/** Scanned records, still as bytes. One that is passed to a listener is valid only during the call: see `copy`. */
export class Batch implements Origin {
	readonly source: string;
	readonly live: boolean;
	readonly reader: Reader;
	readonly bytes: Buffer;
	/** The columns may be longer than `count`. */
	readonly rows: Rows;
	/** Where `bytes` starts in its stream. */
	readonly offset: number;
	readonly count: number;
	#columns: Map<string, Column> | undefined;
	#fieldNames: readonly string[] | undefined;
	#records: Map<number, LogRecord> | undefined;

	constructor(origin: Origin, bytes: Buffer, rows: Rows, offset = 0, count = rows.count) {
		this.source = origin.source;
		this.live = origin.live;
		this.reader = origin.reader;
		this.bytes = bytes;
		this.rows = rows;
		this.offset = offset;
		this.count = count;
	}

	static scan(origin: Origin, bytes: Buffer, offset = 0, rows = new Rows()): Batch {
		releaseColumns(rows);
		origin.reader.scan(bytes, 0, bytes.length, rows);
		origin.reader.placeTimes?.(bytes, rows, offset);
		return new Batch(origin, bytes, rows, offset);
	}

	/** The slow path: decodes one record in full. */
	record(index: number): LogRecord {
		const record = this.reader.parse(this.bytes, this.rows.start[index]!, this.rows.end[index]!);
		// The scan saw the lines around it, which can settle a year, a date or a repeated hour.
		const time = this.rows.time[index]!;
		return Number.isNaN(time) || time === record.time ? record : {...record, time};
	}

	/** One row's value of a field, as `column` gives it. */
	value(index: number, name: string): string | undefined {
		if (name === 'source' || name === 'level') {
			return name === 'source' ? this.source : levels[this.rows.level[index]!];
		}

		const {fields} = this.reader;
		const value = fields ? fields.value(this, index, name === 'msg' ? 'message' : name) : null;
		return value === null ? fieldOf(this.#keptRecord(index), name) : value;
	}

	/** A field's value in every row, as `fieldOf` gives it, or `source`. It is valid for as long as the batch is. */
	column(name: string): Column {
		this.#columns ??= new Map();
		let column = this.#columns.get(name);
		if (!column) {
			column = takeColumn(this.rows, this.count);
			this.#fill(column, name === 'msg' ? 'message' : name);
			this.#columns.set(name, column);
		}

		return column;
	}

	/**
	 * The name of every field that some row has, as `allFields` gives them, in no particular order. With `skipsUrls`, it
	 * may leave out the parameters in requests' URLs, which are slow to list.
	 */
	fieldNames({skipsUrls = false} = {}): readonly string[] {
		if (this.#fieldNames) {
			return this.#fieldNames;
		}

		const names = new Set<string>();
		for (const index of this.reader.fields?.addNames(this, names, skipsUrls) ?? everyRow(this.count)) {
			for (const [name] of allFields(this.#keptRecord(index))) {
				names.add(name);
			}
		}

		const list = [...names];
		this.#fieldNames = skipsUrls && !isAllZero(this.rows.status, this.count) ? undefined : list;
		return list;
	}

	/** Whether any column has been asked for. */
	get hasColumns(): boolean {
		return this.#columns !== undefined;
	}

	/** How many rows have had to be parsed for their fields. They are kept for as long as the batch is. */
	get parsedCount(): number {
		return this.#records?.size ?? 0;
	}

	#fill(column: Column, name: string): void {
		if (name === 'source') {
			column.fillFrom([this.source], new Uint8Array(this.count));
		} else if (name === 'level') {
			column.fillFrom(levels, this.rows.level);
		} else {
			for (const index of this.reader.fields?.fill(this, name, column) ?? everyRow(this.count)) {
				column.set(index, fieldOf(this.#keptRecord(index), name));
			}
		}
	}

	/** A row that has to be parsed for one field has to be for the next too. */
	#keptRecord(index: number): LogRecord {
		this.#records ??= new Map();
		const record = this.#records.get(index) ?? this.record(index);
		this.#records.set(index, record);
		return record;
	}

	slice(from: number, to = this.count, origin: Origin = this): Batch {
		if (from === 0) {
			return to === this.count && origin === this ? this : new Batch(origin, this.bytes, this.rows, this.offset, to);
		}

		return new Batch(origin, this.bytes, new Rows(to - from, this.rows, from), this.offset);
	}

	/** The rows whose entry in `mask` is set. Passing the same `into` each time spares a long read much fresh memory. */
	where(mask: Uint8Array | Uint16Array, into?: Rows): Batch {
		if (!mask.subarray(0, this.count).includes(0)) {
			return this;
		}

		const rows = into ?? new Rows(0);
		releaseColumns(rows);
		rows.pick(this.rows, placesOf(mask, this.count));
		return new Batch(this, this.bytes, rows, this.offset);
	}

	/** A batch that owns its memory, and so can be kept. */
	copy(): Batch {
		return new Batch(this, Buffer.from(this.bytes), this.rows.copy(this.count), this.offset);
	}
}

/** Where the mask is set. Valid until the next call. */
function placesOf(mask: Uint8Array | Uint16Array, count: number): Int32Array {
	places = places.length < count ? new Int32Array(count * 2) : places;
	const list = places;
	let found = 0;
	for (let row = 0; row < count; row++) {
		list[found] = row;
		found += +(mask[row] !== 0);
	}

	return list.subarray(0, found);
}
