import {DASH, DIGITS, isDigit, SPACE, skipBlanks} from '../bytes.ts';
import type {Format} from '../format.ts';
import {levelAt} from '../level-words.ts';
import {FATAL} from '../levels.ts';

const threads =
	/ {1,6}(?:(?<uid>\w{1,20}) {1,6})??(?<pid>\d{1,8})(?: {1,6}|-)(?<tid>\d{1,8})(?: |\/\S{1,100} )(?=[VDIWEFA][ /])/y;
const tagged = /[VDIWEFA][ /](?<tag>[^\n]{0,100}?) {0,24}:(?= |\r|\n)/y;
const brief = /[VDIWEFA]\/(?<tag>[^\n(]{0,100})\( {0,6}(?<pid>\d{1,8})\):/y;

/** Android's logcat, in its `threadtime`, `time` and `brief` layouts. */
export const logcat: Format = {
	name: 'logcat',
	starts: `${DIGITS}VDIWEFA`,
	dated: true,
	fields: ['uid', 'pid', 'tid', 'tag'],
	samples: [
		{
			text: '01-02 03:04:05.678  1702  2395 W CartSync: retrying: no network',
			time: '2026-01-02T03:04:05.678Z',
			level: 'warn',
			message: 'retrying: no network',
			fields: {pid: '1702', tid: '2395', tag: 'CartSync'},
		},
		{
			text: 'E/CartSync( 1702): gave up',
			time: null,
			level: 'error',
			message: 'gave up',
			fields: {pid: '1702', tag: 'CartSync'},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const timed = isDigit(bytes[start]!);
		let at = start;
		if (timed) {
			const withYear =
				line.end - start > 30 && bytes[start + 23] === SPACE && isDigit(bytes[skipBlanks(bytes, start + 23)]!);
			at = withYear || (line.end - start > 20 && bytes[start + 2] === DASH) ? line.clock.read(bytes, start) : -1;
			if (at < 0 || bytes[at] !== SPACE) {
				return false;
			}
		}

		const afterThreads = timed ? line.match(threads, at) : -1;
		const letter = afterThreads >= 0 ? afterThreads : at + Number(timed);
		const messageStart = line.match(afterThreads >= 0 ? tagged : brief, letter);
		if (messageStart < 0) {
			return false;
		}

		if (timed) {
			line.takeTime();
		}

		// A stands for a failed assertion.
		line.level = bytes[letter] === 65 ? FATAL : levelAt(bytes, letter, letter + 1);
		line.setMessage(messageStart);
		return true;
	},
};
