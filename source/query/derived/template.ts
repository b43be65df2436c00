import {templateOf, tokenize, WILDCARD} from '../../formats/templates/tokens.ts';
import {hashRequest, requestTemplate} from '../../formats/templates/web.ts';
import {hashShape, MESSAGE_LIMIT, shapeHash} from '../../formats/templates/words.ts';
import {OPAQUE, OWN_MESSAGE} from '../../records/rows.ts';
import type {DerivedField} from './types.ts';

const NEWLINE = 10;
const CACHE_BITS = 14;

// Templates by the hash of a message's shape, so that only a new shape is split into words.
const cacheKeys = new Int32Array(2 << CACHE_BITS);
const cache = new Array<Buffer | undefined>(1 << CACHE_BITS).fill(undefined);
/** Where the column being filled already has each cached template. It holds where `placedIn` is the number of the fill. */
const places = new Int32Array(1 << CACHE_BITS);
const placedIn = new Int32Array(1 << CACHE_BITS);
let fills = 0;

export const templateField: DerivedField = {
	name: '@template',
	description: 'The message with its values and names left out',
	fill(batch, column) {
		const {bytes, start, end} = batch.column('message');
		const {status, flags} = batch.rows;
		fills++;
		for (let row = 0; row < batch.count; row++) {
			if (start[row]! < 0) {
				continue;
			}

			// Only a message with escapes or a wrapper can hold a newline.
			const limit = Math.min(end[row]!, start[row]! + MESSAGE_LIMIT);
			const lineEnd = (flags[row]! & OPAQUE) === 0 ? limit : firstLineEnd(bytes, start[row]!, limit);
			const requestStatus = (flags[row]! & OWN_MESSAGE) === 0 ? status[row]! : 0;
			const slot = cacheTemplate(bytes, start[row]!, lineEnd, requestStatus);
			const template = cache[slot]!;
			if (placedIn[slot] !== fills) {
				placedIn[slot] = fills;
				places[slot] = column.reserve(template.length);
				column.bytes.set(template, places[slot]);
			}

			column.start[row] = places[slot]!;
			column.end[row] = places[slot]! + template.length;
		}
	},
};

/** Returns the slot of the cache that holds the message's template. */
function cacheTemplate(bytes: Buffer, start: number, end: number, status: number): number {
	if (status === 0) {
		hashShape(bytes, start, end);
	} else {
		hashRequest(bytes, start, end, status);
	}

	const first = shapeHash[0]!;
	const second = shapeHash[1]!;
	const slot = Math.imul(first, 0x9e_37_79_b1) >>> (32 - CACHE_BITS);
	if (cache[slot] === undefined || cacheKeys[slot * 2] !== first || cacheKeys[slot * 2 + 1] !== second) {
		cache[slot] = Buffer.from(status === 0 ? messageTemplate(bytes, start, end) : requestTemplate(status));
		cacheKeys[slot * 2] = first;
		cacheKeys[slot * 2 + 1] = second;
		placedIn[slot] = 0;
	}

	return slot;
}

/** An error group keeps a name until it has seen a second one. This has only one message to go by, so it keeps none. */
function messageTemplate(bytes: Buffer, start: number, end: number): string {
	const tokens = tokenize(bytes, start, end);
	return templateOf(tokens.map(token => (token.kind === 'name' ? {...token, text: WILDCARD} : token)));
}

function firstLineEnd(bytes: Buffer, start: number, end: number): number {
	let at = start;
	while (at < end && bytes[at] !== NEWLINE) {
		at++;
	}

	return at;
}
