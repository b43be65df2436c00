import type {Line} from '../line.ts';
import {json} from './json.ts';
import {logfmt} from './logfmt.ts';

/** Reads the JSON or logfmt that follows a header, if that is what the message is. */
export function readStructured(line: Line, start: number): boolean {
	return line.attempt(json.read, start) || line.attempt(logfmt.read, start);
}
