import {findByte, QUOTE} from '../bytes.ts';
import {levelOfStatus} from '../level-words.ts';
import type {Line} from '../line.ts';
import {setRequest} from '../web.ts';

const SEARCHED = 500;
const quoted = /"[A-Z]{3,10} [^"\n]{1,8192} HTTP\/[\d.]{1,3}"/y;
const request = /^"(\w+) (.*) HTTP/s;
const statusAfter = /^[ \t|,]+([1-5]\d\d)(?![\d.])/;
// Load balancers write the status earlier, and those of AWS write the back end's after it.
const statusBefore = / ([1-5]\d\d) (?:\d{3}|-) \d+ \d+ $/;
const address =
	/(?<![\w.:])(?:\d{1,3}(?:\.\d{1,3}){3}(?![\w.])|[\da-f]{0,4}(?::[\da-f]{1,4}){0,6}::[\da-f:]{1,30}|(?:[\da-f]{1,4}:){7}[\da-f]{1,4})/;
const prose = /(?:^| )[A-Za-z][a-z]* [a-z]+:? /;

/** Reads an access log of an unknown layout, by its quoted request line and the status next to it. */
export function readRequest(line: Line, start: number): void {
	const limit = Math.min(line.end, start + SEARCHED);
	const open = findByte(line.bytes, QUOTE, start, limit);
	const close = open < limit ? line.skip(quoted, open) : -1;
	if (close < 0) {
		return;
	}

	const before = line.slice(start, open);
	const status = Number(
		(statusAfter.exec(line.slice(close, Math.min(line.end, close + 20))) ?? statusBefore.exec(before))?.[1],
	);
	if (status > 0 && !prose.test(before)) {
		const [, method, target] = request.exec(line.slice(open, close))!;
		setRequest(line, {method: method!, target: target!, status, client: address.exec(before)?.[0] ?? ''});
		line.level = levelOfStatus(status);
	}
}
