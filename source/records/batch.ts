import {Rows} from './rows.ts';
import type {LogRecord, Reader} from './types.ts';

export type Origin = {
	/** The channel's name. */
	readonly source: string;
	/** Whether the records arrived after the start. */
	readonly live: boolean;
	readonly reader: Reader;
};

type Column = Int32Array | Uint8Array | Uint16Array | Float64Array;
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
		return new Batch(origin, bytes, rows, offset);
	}

	/** The slow path: decodes one record in full. */
	record(index: number): LogRecord {
		return this.reader.parse(this.bytes, this.rows.start[index]!, this.rows.end[index]!);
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

	#derive(origin: Origin, bytes: Buffer, count: number, change: (column: Column) => Column): Batch {
		const rows = new Rows(0);
		const from = this.rows as unknown as Record<string, Column>;
		for (const name of columnNames) {
			(rows as unknown as Record<string, Column>)[name] = change(from[name]!);
		}

		rows.count = count;
		return new Batch(origin, bytes, rows, this.offset);
	}
}
