import {CLOSE_SQUARE, DASH, findClosingQuote, hasText, OPEN_SQUARE, skipBlanks, skipWord} from '../../bytes.ts';
import type {Line} from '../../line.ts';

import {readContent, setSender} from './content.ts';

const header = / (?<host>\S{1,255}) (?<app>\S{1,128}) (?<pid>\S{1,128}) (?<msgid>\S{1,64}) (?=[-[])/y;
const element = /\[[^\s\]="]{1,64}/y;
const parameter = / [^\s\]="]{1,64}="/y;

/** RFC 5424, from after the priority. */
export function readModern(line: Line, start: number, level: number): boolean {
	const {bytes, clock} = line;
	if (!hasText(bytes, start, '1 ')) {
		return false;
	}

	const timed = bytes[start + 2] !== DASH;
	const timeEnd = timed ? clock.read(bytes, start + 2) : start + 3;
	const data = timeEnd < 0 ? -1 : line.match(header, timeEnd);
	if (data < 0) {
		return false;
	}

	const {time, zoned} = clock;
	const at = skipBlanks(bytes, bytes[data] === DASH ? data + 1 : skipData(line, data));
	const app = skipWord(bytes, timeEnd + 1) + 1;
	setSender(bytes, app, skipWord(bytes, app));
	readContent(line, hasText(bytes, at, '\xef\xbb\xbf') ? at + 3 : at, level);
	if (timed) {
		line.time = time;
		line.zoned = zoned;
	}

	return true;
}

/** Past each `[id name="value"]`. One that is broken is left to the message. */
function skipData(line: Line, start: number): number {
	const {bytes, end} = line;
	let done = start;
	while (bytes[done] === OPEN_SQUARE) {
		const idEnd = line.match(element, done);
		let at = idEnd;
		while (at >= 0 && bytes[at] !== CLOSE_SQUARE) {
			const value = line.match(parameter, at);
			const close = value < 0 ? end : findClosingQuote(bytes, value, end);
			if (close < end && line.detail !== undefined) {
				const name = `${line.slice(done + 1, idEnd).split('@')[0]}.${line.slice(at + 1, value - 2)}`;
				line.addField(name, line.slice(value, close).replace(/\\(["\\\]])/g, '$1'));
			}

			at = close < end ? close + 1 : -1;
		}

		if (at < 0) {
			break;
		}

		done = at + 1;
	}

	return done;
}
