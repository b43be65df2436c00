import {textFinder} from '../../query/search/finder.ts';
import type {Batch} from '../../records/batch.ts';
import {TopField} from './top-field.ts';

const findPair = textFinder('client=', false);

/** The clients of all records that have one, requests or not. */
export class TopClients extends TopField {
	protected count(batch: Batch, weight: number): void {
		const {clientStart, clientEnd} = batch.rows;
		let spanned = 0;
		let unspanned = 0;
		for (let row = 0; row < batch.count; row++) {
			unspanned += +(clientStart[row]! < 0);
			spanned += +(clientStart[row]! >= 0 && clientEnd[row]! > clientStart[row]!);
		}

		if (spanned < batch.count && mayHavePair(batch)) {
			const {bytes, start, end} = batch.column('client');
			this.values.add(bytes, start, end, batch.count, weight);
			return;
		}

		if (spanned > 0) {
			this.values.add(batch.bytes, clientStart, clientEnd, batch.count, weight);
		}

		for (let row = 0; unspanned > 0 && row < batch.count; row++) {
			if (clientStart[row]! < 0) {
				this.values.addText(batch.record(row).fields.client ?? '', weight);
			}
		}
	}
}

/** The scan finds a client that a format names, but not one in a message: `Login failed client=192.0.2.1`. */
function mayHavePair({bytes, rows, count, reader}: Batch): boolean {
	const isText = reader.format !== 'json' && reader.format !== 'logfmt' && reader.format !== 'access';
	return isText && count > 0 && findPair(bytes, rows.start[0]!, rows.end[count - 1]!) >= 0;
}
