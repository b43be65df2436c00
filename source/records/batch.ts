import {type ChosenColumn, chooseColumn, type FieldChoice} from './columns/choice.ts';
import {Column} from './columns/column.ts';
import {allFields, fieldOf} from './columns/fields.ts';
import {Rows} from './rows.ts';
import type {LogRecord, Reader} from './types.ts';

export type Origin = {
	/** The channel's name. */
	readonly source: string;
	/** Whether the records arrived after the start. */
	readonly live: boolean;
	readonly reader: Reader;
};

type RowFacts = Int32Array | Uint8Array | Uint16Array | Float64Array;
const columnNames = Object.keys(new Rows(0)).filter(name => name !== 'count');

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
	#records: LogRecord[] | undefined;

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
		return name === 'source' ? this.source : fieldOf(this.record(index), name);
	}

	/** A field's value in every row, as `fieldOf` gives it, or `source`. It is valid for as long as the batch is. */
	column(name: string): Column {
		this.#columns ??= new Map();
		let column = this.#columns.get(name);
		if (!column) {
			column = Column.of(this.#allRecords().map(record => (name === 'source' ? this.source : fieldOf(record, name))));
			this.#columns.set(name, column);
		}

		return column;
	}

	/** The name of every field that some row has, as `allFields` gives them. */
	fieldNames(): readonly string[] {
		return [...new Set(this.#allRecords().flatMap(record => allFields(record).map(([name]) => name)))];
	}

	/** In each row, the field that a rule on names picks from those that the row has. */
	choose(choice: FieldChoice): ChosenColumn {
		return chooseColumn(this, choice);
	}

	#allRecords(): LogRecord[] {
		this.#records ??= Array.from({length: this.count}, (_, index) => this.record(index));
		return this.#records;
	}

	slice(from: number, to = this.count, origin: Origin = this): Batch {
		if (from === 0) {
			return to === this.count && origin === this ? this : new Batch(origin, this.bytes, this.rows, this.offset, to);
		}

		return this.#derive(origin, this.bytes, to - from, column => column.subarray(from, to));
	}

	/** The rows whose entry in `mask` is set. Passing the same `into` each time spares a long read much fresh memory. */
	where(mask: Uint8Array | Uint16Array, into?: Rows): Batch {
		if (!mask.subarray(0, this.count).includes(0)) {
			return this;
		}

		const rows = into ?? new Rows(this.count);
		rows.count = 0;
		for (let index = 0; index < this.count; index++) {
			if (mask[index] !== 0) {
				rows.addFrom(this.rows, index);
			}
		}

		return new Batch(this, this.bytes, rows, this.offset);
	}

	/** A batch that owns its memory, and so can be kept. */
	copy(): Batch {
		return this.#derive(this, Buffer.from(this.bytes), this.count, column => column.slice(0, this.count));
	}

	#derive(origin: Origin, bytes: Buffer, count: number, change: (column: RowFacts) => RowFacts): Batch {
		const rows = new Rows(0);
		const from = this.rows as unknown as Record<string, RowFacts>;
		for (const name of columnNames) {
			(rows as unknown as Record<string, RowFacts>)[name] = change(from[name]!);
		}

		rows.count = count;
		return new Batch(origin, bytes, rows, this.offset);
	}
}
