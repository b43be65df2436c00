import {textFinder} from '../../query/search/finder.ts';
import type {Batch} from '../../records/batch.ts';
import type {Spans} from '../../records/columns/column.ts';
import {TopField} from './top-field.ts';

const findPair = textFinder('client=', false);

/** The clients of all records that have one, requests or not. */
export class TopClients extends TopField {
	protected count(batch: Batch, weight: number): void {
		const {bytes, count, rows} = batch;
		const spanned = this.values.add({bytes, start: rows.clientStart, end: rows.clientEnd, count}, weight);
		if (spanned === count) {
			return;
		}

		if (mayHavePair(batch)) {
			this.values.add(unspannedClients(batch), weight);
			return;
		}

		const starts = rows.clientStart.subarray(0, count);
		for (let row = starts.indexOf(-1); row >= 0; row = starts.indexOf(-1, row + 1)) {
			this.values.addText(batch.record(row).fields.client ?? '', weight);
		}
	}
}

function unspannedClients(batch: Batch): Spans {
	const {clientStart, clientEnd} = batch.rows;
	const {bytes, start, end, count} = batch.column('client');
	const isSpanned = (row: number): boolean => clientStart[row]! >= 0 && clientEnd[row]! > clientStart[row]!;
	return {bytes, start: start.subarray(0, count).map((at, row) => (isSpanned(row) ? -1 : at)), end, count};
}

/** The scan finds a client that a format names, but not one in a message: `Login failed client=192.0.2.1`. */
function mayHavePair({bytes, rows, count, reader}: Batch): boolean {
	const isText = reader.format !== 'json' && reader.format !== 'logfmt' && reader.format !== 'access';
	return isText && count > 0 && findPair(bytes, rows.start[0]!, rows.end[count - 1]!) >= 0;
}
