import {NEWLINE} from '../bytes.ts';
import type {Line} from '../line.ts';
import {type Assembler, HEADER} from './assembler.ts';
import type {Lines} from './lines.ts';
import {LOOSE_LINES} from './open-record.ts';
import {INDENTED, PLAIN} from './stack-lines.ts';

/** See `Reader.findRecordStart`. */
export function findRecordStart(bytes: Buffer, line: Line, lines: Lines, assembler: Assembler): number {
	const base = bytes.indexOf(NEWLINE) + 1;
	lines.open(bytes.subarray(base, bytes.lastIndexOf(NEWLINE) + 1));
	// Of the line before the first, nothing is known: it may be a piece of the same line, or await its level.
	let known = false;
	let awaitsLevel = true;
	let sinceStack = 0;
	let candidate = -1;
	let found = -1;
	while (found < 0 && lines.next() && !lines.unfinished) {
		const kind = assembler.classify();
		const whole = known || lines.wrapper === undefined;
		if (candidate >= 0 && kind <= INDENTED) {
			found = candidate;
		} else if (kind === HEADER && whole && !(awaitsLevel && assembler.statesOnlyLevel())) {
			found = base + lines.from;
		}

		// A plain line starts a record when no stack stands shortly before it, and no frame follows.
		candidate = kind === PLAIN && sinceStack > LOOSE_LINES + 1 ? base + lines.from : -1;
		sinceStack = kind <= INDENTED ? sinceStack + 1 : 0;
		awaitsLevel = line.awaitsLevel || !whole;
		known = true;
	}

	lines.close();
	return found;
}
