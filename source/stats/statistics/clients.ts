import {lackOfLabel} from '../../formats/fields/labels.ts';
import type {Batch} from '../../records/batch.ts';
import {textFinder} from '../../spans/search.ts';
import {TopField, unspanned} from './top-field.ts';

const findPair = textFinder('client=', false);
const lacksLabel = lackOfLabel(/client$/);

/** The clients of all records that have one, requests or not. */
export class TopClients extends TopField {
	protected count(batch: Batch, weight: number): void {
		const {bytes, count, rows} = batch;
		const spans = {bytes, start: rows.clientStart, end: rows.clientEnd, count};
		const spanned = hasSpans(batch) ? this.values.add(spans, weight) : 0;
		if (spanned < count && needsColumn(batch)) {
			this.values.add(unspanned(batch.column('client'), rows.clientStart, rows.clientEnd), weight);
		}
	}
}

/** False for the many logs that name no client. */
export function mayHaveClients(batch: Batch): boolean {
	return hasSpans(batch) || needsColumn(batch);
}

/** Whether some row's span is not empty. */
function hasSpans({rows: {clientStart, clientEnd}, count}: Batch): boolean {
	const bytesOf = ({buffer, byteOffset}: Int32Array): Buffer => Buffer.from(buffer, byteOffset, count * 4);
	return !bytesOf(clientStart).equals(bytesOf(clientEnd));
}

/** Whether a row may have a client that the scan has given no span. */
function needsColumn(batch: Batch): boolean {
	return batch.rows.clientStart.subarray(0, batch.count).includes(-1) || mayHavePair(batch);
}

/** The scan finds a client that a format names, but not one in a message: `Login failed client=192.0.2.1`. */
function mayHavePair(batch: Batch): boolean {
	const {bytes, rows, count, reader} = batch;
	const isText = reader.format !== 'json' && reader.format !== 'logfmt' && reader.format !== 'access';
	return isText && count > 0 && !lacksLabel(batch) && findPair(bytes, rows.start[0]!, rows.end[count - 1]!) >= 0;
}
