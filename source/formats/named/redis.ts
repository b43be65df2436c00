import {DEBUG, INFO, TRACE, WARN} from '../../records/levels.ts';
import {DIGITS, SPACE} from '../bytes.ts';
import type {Format} from '../format.ts';

const process = /(?<pid>\d{1,10}):(?<role>[MSCX]) /y;
const marks: Readonly<Record<string, number>> = {'#': WARN, '*': INFO, '-': TRACE, '.': DEBUG};

/** Redis and Valkey, whose levels are marks. */
export const redis: Format = {
	name: 'redis',
	starts: DIGITS,
	fields: ['pid', 'role'],
	samples: [
		{
			text: '41:M 02 Jan 2026 03:04:05.678 # Background saving error',
			time: '2026-01-02T03:04:05.678Z',
			level: 'warn',
			message: 'Background saving error',
			fields: {pid: '41', role: 'M'},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const timeStart = line.match(process, start);
		const at = timeStart < 0 ? -1 : line.clock.read(bytes, timeStart);
		const level = at >= 0 && bytes[at] === SPACE ? marks[String.fromCharCode(bytes[at + 1]!)] : undefined;
		if (level === undefined) {
			return false;
		}

		line.takeTime();
		line.level = level;
		line.setMessage(at + 2);
		return true;
	},
};
