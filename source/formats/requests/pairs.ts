import {hasText} from '../bytes.ts';
import {levelOfStatus} from '../level-words.ts';
import type {Line} from '../line.ts';
import {readStructured} from '../named/inner.ts';
import {isUsualMethod, skipCapitals} from './method.ts';

/** How lograge, and the many loggers that copy it, start a request. */
const keys = ['method=', '{"method":"', '{"method": "'];

function startsRequestPairs(bytes: Buffer, start: number): boolean {
	const key = keys.find(text => hasText(bytes, start, text));
	return key !== undefined && isUsualMethod(bytes, start + key.length, skipCapitals(bytes, start + key.length));
}

/** Reads a request that is written as logfmt or JSON after a header with a level. */
export function readRequestPairs(line: Line, start: number): boolean {
	const {level} = line;
	if (!startsRequestPairs(line.bytes, start) || !readStructured(line, start)) {
		return false;
	}

	line.level = line.status === 0 ? level : levelOfStatus(line.status, level);
	line.fieldsInMessage = true;
	return true;
}
