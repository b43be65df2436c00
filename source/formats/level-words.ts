import {DEBUG, ERROR, FATAL, INFO, levelNames, NONE, TRACE, WARN} from '../records/levels.ts';
import {COLON, isCapital, SPACE, skipLetters} from './bytes.ts';
import {WordTable} from './word-table.ts';

/** The bits of a level word that are its level. */
export const LEVEL_BITS = 7;
/** It also starts sentences: "Error opening file". */
export const ENGLISH = 8;
/** Few loggers use it, so it takes more to believe it, and a usual level wins over it. */
export const RARE = 16;
export const LETTER = 32;
/** It is rare, and more often names a part of the program or an event: "HTTP". */
export const COMPONENT = 256;

const english = new Set(
	'error warning fatal critical alert emergency panic severe notice information trace'.split(' '),
);
const rare = new Set('fail note log success fine verb'.split(' '));
const components = new Set('system http config default fault'.split(' '));
const letters = {f: FATAL, c: FATAL, e: ERROR, w: WARN, i: INFO, n: INFO, d: DEBUG, t: TRACE, v: TRACE};

/** Gives a word's level, together with the bits above. */
export const levelWords = new WordTable([
	...levelNames.slice(0, NONE).flatMap((names, level) => names.map(name => [name, level | bitsOf(name)] as const)),
	...Object.entries(letters).map(([letter, level]) => [letter, level | LETTER] as const),
]);

function bitsOf(name: string): number {
	if (components.has(name)) {
		return RARE | COMPONENT;
	}

	if (rare.has(name)) {
		return RARE;
	}

	return english.has(name) ? ENGLISH : 0;
}

/** The level that the range names, where it is known to be a level's place. `NONE` for any other word. */
export function levelAt(bytes: Buffer, start: number, end: number): number {
	const word = levelWords.find(bytes, start, end);
	return word < 0 ? NONE : word & LEVEL_BITS;
}

/** Whether a usual level stands here, in capitals and as a word of its own. */
export function startsWithLevel(bytes: Buffer, start: number): boolean {
	const end = isCapital(bytes[start]!) && isCapital(bytes[start + 1]!) ? skipLetters(bytes, start) : start;
	const word = end > start && (bytes[end] === COLON || bytes[end] === SPACE) ? levelWords.find(bytes, start, end) : -1;
	return word >= 0 && (word & RARE) === 0;
}

const severities = [FATAL, FATAL, FATAL, ERROR, WARN, INFO, INFO, DEBUG];

/** Syslog's severities run from 0 to 7; pino's and bunyan's levels from 10 to 60. */
export function levelOfNumber(value: number): number {
	if (value < 10) {
		return severities[value] ?? NONE;
	}

	return value < 100 ? Math.max(FATAL, 6 - Math.floor(value / 10)) : NONE;
}

/** A request's level. A 5xx is an error even when it is logged at info. Any other status leaves a stated level alone. */
export function levelOfStatus(status: number, stated = NONE): number {
	if (status >= 500) {
		return Math.min(stated, ERROR);
	}

	if (stated !== NONE) {
		return stated;
	}

	return status >= 400 ? WARN : INFO;
}
