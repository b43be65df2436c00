import {DEBUG, ERROR, FATAL, INFO, NONE, TRACE, WARN} from '../../records/levels.ts';
import {CLOSE_SQUARE, SLASH} from '../bytes.ts';
import type {Format} from '../format.ts';

const header = /] (?<thread>[\da-f]{8}) (?<logger>\S{1,100}) {1,14}[FEWAICDOR123<>](?= |\r|\n)/y;
// A is an audit, C configuration and D detail. O and R are the standard streams, and the rest is tracing.
const levels: Readonly<Record<string, number>> = {
	F: FATAL,
	E: ERROR,
	W: WARN,
	A: INFO,
	I: INFO,
	C: DEBUG,
	D: DEBUG,
	O: NONE,
	R: NONE,
};

/** The basic format of WebSphere and Liberty. */
export const websphere: Format = {
	name: 'websphere',
	starts: '[',
	fields: ['thread', 'logger'],
	samples: [
		{
			text: '[1/2/26 3:04:05:678 UTC] 0000004a ServletWrappe E   SRVE0068E: no cart',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'SRVE0068E: no cart',
			fields: {thread: '0000004a', logger: 'ServletWrappe'},
		},
	],
	read(line, start) {
		const {bytes, clock} = line;
		// Its dates start with a day or a month, and so have a mark in one of these places.
		const short = line.end - start > 30 && (bytes[start + 2]! <= SLASH || bytes[start + 3]! <= SLASH);
		const timeEnd = short ? clock.stamp.read(bytes, start + 1) : -1;
		const end = timeEnd >= 0 && bytes[timeEnd] === CLOSE_SQUARE ? line.match(header, timeEnd) : -1;
		if (end < 0 || !clock.place()) {
			return false;
		}

		line.takeTime();
		line.level = levels[String.fromCharCode(bytes[end - 1]!)] ?? TRACE;
		line.setMessage(end);
		return true;
	},
};
