import {SPACE} from '../bytes.ts';
import type {Format} from '../format.ts';

const action =
	/ (?<action>status|install|upgrade|configure|trigproc|disappear|remove|purge) (?:(?<state>[a-z-]{9,16}) )?(?<package>[a-z\d][a-z\d+.-]{1,200}):[a-z\d-]{3,20} [^ \r\n]{1,100}(?: [^ \r\n]{1,100})?(?=[\r\n])/y;
const startup = / (?<action>startup) (?:archives|packages) [a-z-]{5,20}(?=[\r\n])/y;

/** Debian's dpkg.log. It tells what was done to each package, and never of a failure. */
export const dpkg: Format = {
	name: 'dpkg',
	starts: '',
	dated: true,
	fields: ['action', 'state', 'package'],
	samples: [
		{
			text: '2026-01-02 03:04:05 status half-configured shop:amd64 1.0-1',
			time: '2026-01-02T03:04:05.000Z',
			level: 'none',
			message: 'status half-configured shop:amd64 1.0-1',
			fields: {action: 'status', state: 'half-configured', package: 'shop'},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const timeEnd = start + 19;
		const likely = line.end - start > 30 && bytes[timeEnd] === SPACE && bytes[timeEnd + 1]! >= 97;
		if (!likely || (line.match(action, timeEnd) < 0 && line.match(startup, timeEnd) < 0)) {
			return false;
		}

		if (line.clock.read(bytes, start) !== timeEnd) {
			return false;
		}

		line.takeTime();
		line.setMessage(timeEnd);
		line.fieldsInMessage = true;
		return true;
	},
};
