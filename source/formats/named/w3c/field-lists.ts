import type {FieldList, StreamBytes} from '../../../records/types.ts';
import {NEWLINE} from '../../bytes.ts';

export const DIRECTIVE = '#Fields: ';
/** How a line in IIS's own layout starts. */
export const iisStart = /\S{10} \S{8} [\da-f:.%]{3,50} [A-Z]{3,10} \//y;

const MOST_LISTS = 200;
const LONGEST_LIST = 4096;
const READ_SIZE = 1024 * 1024;
/** Of a larger file, the part before is left to the readers, which note each list that they pass. */
const MOST_SEARCHED = 1024 * 1024 * 1024;

/** All the field lists of a W3C log, whose end is read before its middle. Any other log is not searched. */
export function findFieldLists(stream: StreamBytes, sample: Uint8Array = Buffer.alloc(0)): FieldList[] {
	const head = Buffer.from(sample.buffer, sample.byteOffset, sample.length);
	const lists: FieldList[] = [];
	iisStart.lastIndex = 0;
	if (!head.includes(DIRECTIVE) && !iisStart.test(head.toString('latin1', 0, 100))) {
		return lists;
	}

	const buffer = Buffer.allocUnsafe(Math.min(stream.size, READ_SIZE + LONGEST_LIST));
	for (let offset = 0; offset < stream.size; offset = Math.max(offset + READ_SIZE, stream.size - MOST_SEARCHED)) {
		const bytes = buffer.subarray(0, Math.max(0, stream.read(buffer, offset)));
		for (let at = bytes.indexOf(DIRECTIVE); at >= 0 && at < READ_SIZE; at = bytes.indexOf(DIRECTIVE, at + 1)) {
			// A client can write the same in its user agent.
			if (at <= 3 || bytes[at - 1] === NEWLINE) {
				addFieldList(lists, bytes, at);
			}
		}
	}

	return lists;
}

/** Notes the `#Fields:` line that starts here, if it is news. The lists stay in the order of their times. */
export function addFieldList(lists: FieldList[], bytes: Buffer, start: number): void {
	const [first = '', next = ''] = bytes.toString('latin1', start, start + LONGEST_LIST).split('\n', 2);
	const fields = first.slice(DIRECTIVE.length).trim();
	const since = /^[\d-]{10}[ \t][\d:]{8}/.exec(next)?.[0];
	const inForce = since === undefined ? undefined : lists.findLast(list => list.since <= since);
	const known = since === undefined ? lists.some(list => list.fields === fields) : inForce?.fields === fields;
	if (!known && fields.includes('sc-status') && lists.length < MOST_LISTS) {
		lists.push({fields, since: since ?? lists.at(-1)?.since ?? ''});
		lists.sort((a, b) => Number(a.since > b.since) - Number(a.since < b.since));
	}
}
