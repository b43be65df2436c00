import {FATAL} from '../../records/levels.ts';
import {DASH, DIGITS, isDigit, SPACE, skipBlanks} from '../bytes.ts';
import type {Format} from '../format.ts';
import {levelAt} from '../level-words.ts';

const threads =
	/ {1,6}(?:(?<uid>\w{1,20}) {1,6})??(?<pid>\d{1,8})(?: {1,6}|-)(?<tid>\d{1,8})(?: |\/\S{1,100} )(?=[VDIWEFA][ /])/y;
const tagged = /[VDIWEFA][ /](?<tag>[^\n]{0,100}?) {0,24}:(?= |\r|\n)/y;
const studio =
	/ {1,6}(?<pid>\d{1,8})-(?<tid>\d{1,8}) {1,6}(?<tag>\S{1,100}(?: \S{1,30}){0,3}?) {1,40}(?<package>\S{1,100}) {1,60}(?=[VDIWEFA](?: {2}| ?[\r\n]))/y;
const brief = /[VDIWEFA]\/(?<tag>[^\n(]{0,100})\( {0,6}(?<pid>\d{1,8})\):/y;

/** Android's logcat, in its `threadtime`, `time` and `brief` layouts, and as Android Studio shows it. */
export const logcat: Format = {
	name: 'logcat',
	starts: `${DIGITS}VDIWEFA`,
	dated: true,
	fields: ['uid', 'pid', 'tid', 'tag', 'package'],
	samples: [
		{
			text: '01-02 03:04:05.678  1702  2395 W CartSync: retrying: no network',
			time: '2026-01-02T03:04:05.678Z',
			level: 'warn',
			message: 'retrying: no network',
			fields: {pid: '1702', tid: '2395', tag: 'CartSync'},
		},
		{
			text: '2026-01-02 03:04:05.678   812-812   AndroidRuntime          org.shop             E  FATAL EXCEPTION: main',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'FATAL EXCEPTION: main',
			fields: {pid: '812', tid: '812', tag: 'AndroidRuntime', package: 'org.shop'},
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
		const afterColumns = timed && afterThreads < 0 ? line.match(studio, at) : -1;
		const letter = Math.max(afterThreads, afterColumns, at + Number(timed));
		const messageStart = afterColumns >= 0 ? letter + 1 : line.match(afterThreads >= 0 ? tagged : brief, letter);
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
