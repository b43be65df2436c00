// The columns that the host has copied from `Rows`.

import {ROW_LINE, ROW_MESSAGE_FIELDS} from '../formats/fields/memory';
import {IndexedLine} from './lines';

@inline
export function wordOfRow(column: i32, row: i32): i32 {
	return load<i32>(column + row * 4);
}

@inline
export function byteOfRow(column: i32, row: i32): i32 {
	return load<u8>(column + row);
}

/** Not 0 where the host finds more fields in the row's message. */
@inline
export function messageFieldsOfRow(row: i32): i32 {
	return load<u16>(ROW_MESSAGE_FIELDS + row * 2);
}

@inline
export function isIndexed(row: i32): bool {
	return wordOfRow(ROW_LINE, row) != 0;
}

@inline
export function lineOfRow(row: i32): IndexedLine {
	return changetype<IndexedLine>(wordOfRow(ROW_LINE, row));
}
