import type {Batch} from '../../records/batch.ts';
import {textFinder} from '../../spans/search.ts';
import {TopField, unspanned} from './top-field.ts';

const findPair = textFinder('client=', false);

/** The clients of all records that have one, requests or not. */
export class TopClients extends TopField {
	protected count(batch: Batch, weight: number): void {
		const {bytes, count, rows} = batch;
		const spanned = this.values.add({bytes, start: rows.clientStart, end: rows.clientEnd, count}, weight);
		if (spanned < count && (rows.clientStart.subarray(0, count).includes(-1) || mayHavePair(batch))) {
			this.values.add(unspanned(batch.column('client'), rows.clientStart, rows.clientEnd), weight);
		}
	}
}

/** The scan finds a client that a format names, but not one in a message: `Login failed client=192.0.2.1`. */
function mayHavePair({bytes, rows, count, reader}: Batch): boolean {
	const isText = reader.format !== 'json' && reader.format !== 'logfmt' && reader.format !== 'access';
	return isText && count > 0 && findPair(bytes, rows.start[0]!, rows.end[count - 1]!) >= 0;
}
