import {DEBUG, ERROR, FATAL, INFO, levelNames, NONE, TRACE, WARN} from '../records/levels.ts';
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
	...levelNames
		.slice(0, NONE)
		.flatMap((names, level) =>
			names.map(
				name =>
					[
						name,
						level |
							(english.has(name) ? ENGLISH : 0) |
							(rare.has(name) ? RARE : 0) |
							(components.has(name) ? RARE | COMPONENT : 0),
					] as const,
			),
		),
	...Object.entries(letters).map(([letter, level]) => [letter, level | LETTER] as const),
]);

/** The level that the range names, where it is known to be a level's place. `NONE` for any other word. */
export function levelAt(bytes: Buffer, start: number, end: number): number {
	const word = levelWords.find(bytes, start, end);
	return word < 0 ? NONE : word & LEVEL_BITS;
}

const severities = [FATAL, FATAL, FATAL, ERROR, WARN, INFO, INFO, DEBUG];

/** Syslog's severities run from 0 to 7; pino's and bunyan's levels from 10 to 60. */
export function levelOfNumber(value: number): number {
	return value < 10 ? (severities[value] ?? NONE) : value < 100 ? Math.max(FATAL, 6 - Math.floor(value / 10)) : NONE;
}

export function levelOfStatus(status: number): number {
	return status >= 500 ? ERROR : status >= 400 ? WARN : INFO;
}
