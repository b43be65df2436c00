import {EQUALS, isCapital, isDigit, QUOTE} from '../bytes.ts';
import {findMethod} from './method.ts';

// Every request has one of these. Each starts with a letter that is rare in logs, which is what makes a search quick.
const signs = ['GET', 'PUT', 'POST', 'PATCH', 'LETE', 'HEAD', 'PTIONS', 'HTTP/', 'Complet'].map(text =>
	Buffer.from(text),
);
const COMPLETED = signs.length - 1;
const FIRST_REACH = 1024;
const REACH_GROWTH = 8;

/** Where each sign next stands in `searched`, from `searchedFrom` on, and the nearest of those places. */
const places = new Int32Array(signs.length);
let nearest = 0;
let searched: Buffer | undefined;
let searchedFrom = 0;
/** How far the search has gone. It goes further ahead each time, since the kernel asks about few lines, and others about all. */
let searchedTo = 0;
let reach = 0;

/**
 * False where a line is sure to hold no request. A scan asks this of each line in turn. Looking at the line's bytes
 * would add half to the time that it takes, so the bytes are searched ahead natively, which adds a twentieth.
 */
export function mayHoldRequest(bytes: Buffer, start: number, end: number): boolean {
	const isNew = bytes !== searched || start < searchedFrom;
	if (isNew || end > searchedTo) {
		reach = isNew || start > searchedTo + reach ? FIRST_REACH : Math.min(bytes.length, reach * REACH_GROWTH);
		searched = bytes;
		searchedTo = Math.min(bytes.length, end + reach);
		places.fill(-1);
		nearest = -1;
	}

	searchedFrom = start;
	if (nearest < start) {
		searchFrom(bytes.subarray(0, searchedTo), start);
	}

	return nearest < end && (findMethod(bytes, start, end) >= 0 || hasOtherSign(bytes, end));
}

/** `Completed 500`, `method=GET` and `"method":"DELETE"` have no path after them. */
function hasOtherSign(bytes: Buffer, end: number): boolean {
	return places.some((place, sign) => {
		if (place >= end) {
			return false;
		}

		if (sign === COMPLETED) {
			return isDigit(bytes[place + 'Completed '.length]!);
		}

		let before = place - 1;
		while (isCapital(bytes[before]!) && before > place - 3) {
			before--;
		}

		return bytes[before] === EQUALS || bytes[before] === QUOTE;
	});
}

function searchFrom(bytes: Buffer, start: number): void {
	nearest = bytes.length;
	for (let sign = 0; sign < signs.length; sign++) {
		if (places[sign]! < start) {
			const found = bytes.indexOf(signs[sign]!, start);
			places[sign] = found < 0 ? bytes.length : found;
		}

		nearest = Math.min(nearest, places[sign]!);
	}
}
