import {RECORD_LIMIT} from '../../records/types.ts';

/** A time as `2026-01-02T03:04:05.000000000Z`. Such strings sort as their times do, and keep the nanoseconds. */
export type TimeText = string;

/** `text` has one character a byte. */
export type ContainerLine = {readonly stamp: TimeText; readonly text: string};

// Docker writes UTC with nine digits. Podman writes the local zone, and may drop digits.
const STAMP = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)(?: |$)/;
const STAMP_LENGTH = 30;
/** Docker stores a longer line in pieces of this size, and writes a time before each piece. */
const PIECE_SIZE = 16 * 1024;
const LONGEST_LINE = RECORD_LIMIT + PIECE_SIZE;

export function stampAt(milliseconds: number): TimeText {
	return `${new Date(Math.max(0, milliseconds)).toISOString().slice(0, -1)}000000Z`;
}

/** Cuts the output of `docker logs --timestamps` into lines. */
export class LineParser {
	/** The last line with no time. That is the client's own complaint, which it mixes into the container's stderr. */
	complaint = '';
	#held = '';

	push(chunk: string): ContainerLine[] {
		const texts = chunk.split('\n');
		// Kept just past the limit, so that the engine cuts the record and says so.
		texts[0] = this.#held.length > LONGEST_LINE ? this.#held : this.#held + texts[0];
		this.#held = texts.pop()!;
		return texts.flatMap(text => this.#parse(text) ?? []);
	}

	/** The last line, if it had no newline. */
	end(): ContainerLine[] {
		return this.#held === '' ? [] : this.push('\n');
	}

	#parse(line: string): ContainerLine | undefined {
		const match = STAMP.exec(line);
		const stamp = match && stampOf(match);
		if (!stamp) {
			this.complaint = Buffer.from(line.slice(0, 1000), 'latin1').toString() || this.complaint;
			return undefined;
		}

		return {stamp, text: withoutInnerStamps(line.slice(match[0].length))};
	}
}

function stampOf([whole, seconds, fraction = '', zone]: RegExpExecArray): TimeText | undefined {
	if (zone === 'Z' && fraction.length === 9) {
		return whole.slice(0, STAMP_LENGTH);
	}

	const time = Date.parse(`${seconds}${zone}`);
	return Number.isNaN(time) ? undefined : `${stampAt(time).slice(0, 20)}${fraction.padEnd(9, '0')}Z`;
}

function withoutInnerStamps(line: string): string {
	let text = '';
	let rest = line;
	while (rest.length > PIECE_SIZE) {
		const stamp = STAMP.exec(rest.slice(PIECE_SIZE, PIECE_SIZE + 40));
		if (!stamp) {
			break;
		}

		text += rest.slice(0, PIECE_SIZE);
		rest = rest.slice(PIECE_SIZE + stamp[0].length);
	}

	return text + rest;
}
