import type {Batch} from '../../../records/batch.ts';
import {Column} from '../../../records/columns/column.ts';
import {hasRequests} from '../route.ts';

const kept = new Column();

/**
 * A field's column without the values that stand in a URL. `GET /video?duration=30` has a pair of that name in its
 * message, but it is the client's, and says nothing of how long the request took. Valid until the next call.
 */
export function withoutUrlParameters(batch: Batch, name: string): Column {
	const column = batch.column(name);
	const {start, end} = batch.rows;
	const bytes = batch.bytes.subarray(start[0], end[batch.count - 1]);
	const parameters = [`?${name}=`, `&${name}=`, `;${name}=`];
	// Node finds up to seven bytes by their first, which is rare here, and is several times slower with more.
	const mayBeInUrl = column.mayHavePairs && hasRequests(batch);
	if (!mayBeInUrl || !parameters.some(parameter => bytes.includes(parameter.slice(0, 7)))) {
		return column;
	}

	kept.reset(batch.count);
	for (let row = 0; row < batch.count; row++) {
		if (column.has(row) && !isParameter(batch, row, name, parameters)) {
			kept.setBytes(row, column.bytes, column.start[row]!, column.end[row]!);
		}
	}

	return kept;
}

function isParameter(batch: Batch, row: number, name: string, parameters: readonly string[]): boolean {
	const line = batch.bytes.subarray(batch.rows.start[row], batch.rows.end[row]);
	if (batch.rows.status[row] === 0 || !parameters.some(parameter => line.includes(parameter))) {
		return false;
	}

	const {fields, message} = batch.record(row);
	return fields[name] === undefined && parameters.some(parameter => message.includes(parameter));
}
