import {NONE} from '../../records/levels.ts';
import {
	CLOSE_SQUARE,
	COLON,
	COMMA,
	DOT,
	hasText,
	LETTER_T,
	OPEN_SQUARE,
	SPACE,
	skipBlanks,
	skipDigits,
	skipLetters,
} from '../bytes.ts';
import type {Format} from '../format.ts';
import {recognizeMessage} from '../known/index.ts';
import {levelAt, startsWithLevel} from '../level-words.ts';
import type {Line} from '../line.ts';

// `dmesg -x` starts a line with its priority in words.
const priority =
	/(?<facility>[a-z]{3,6}) {0,3}:(?=(?:emerg |alert |crit {2}|err {3}|warn {2}|notice|info {2}|debug ): )/y;
// Newer kernels can name the thread or the CPU that wrote the line.
const caller = /\[ {0,6}[TC]\d{1,8}]/y;

/** What `dmesg` prints. Its seconds since the boot are no time of day. */
export const dmesg: Format = {
	name: 'dmesg',
	starts: '[kudmasl',
	dated: true,
	fields: ['facility', 'uptime'],
	samples: [
		{
			text: '[ 8812.101010] eth0: link becomes ready',
			time: null,
			level: 'none',
			message: 'eth0: link becomes ready',
			fields: {uptime: '8812.101010'},
		},
		{
			text: 'kern  :err   : [Fri Jan  2 03:04:05 2026] ata1: port is slow',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: 'ata1: port is slow',
			fields: {facility: 'kern'},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const mayStateLevel = line.end - start > 15 && bytes[start + 6] === COLON && bytes[start + 13] === COLON;
		const levelStart = mayStateLevel ? line.match(priority, start) : -1;
		const stamp = levelStart < 0 ? start : levelStart + 'notice: '.length;
		const afterUptime = isKernelUptime(bytes, stamp) ? skipUptime(line, stamp) : stamp;
		if (levelStart < 0 && afterUptime === start) {
			return readByWallClock(line, start);
		}

		const at = afterUptime > stamp ? afterUptime : skipTime(line, stamp);
		line.level = levelStart < 0 ? NONE : levelAt(bytes, levelStart, skipLetters(bytes, levelStart));
		// Ubuntu's /var/log/dmesg comes from the journal, which names the sender.
		line.setMessage(hasText(bytes, at, 'kernel: ') ? at + 'kernel: '.length : at);
		if (line.level === NONE && !isKernelReport(bytes, line.messageStart)) {
			line.level = levelOfLabel(bytes, line.messageStart);
		}

		recognizeMessage(line, 'kernel');
		return true;
	},
};

/** The kernel starts its reports of hung tasks and stalls with `INFO:`, and sends them as errors. */
export function isKernelReport(bytes: Buffer, start: number): boolean {
	return (
		hasText(bytes, start, 'INFO: task ') || hasText(bytes, start, 'INFO: rcu') || hasText(bytes, start, 'rcu: INFO: ')
	);
}

function levelOfLabel(bytes: Buffer, start: number): number {
	const end = skipLetters(bytes, start);
	return end - start > 3 && bytes[end] === COLON && startsWithLevel(bytes, start) ? levelAt(bytes, start, end) : NONE;
}

/** Many logs write their time as `dmesg -T` and `--time-format iso` do, so only a message of the kernel's shows this. */
function readByWallClock(line: Line, start: number): boolean {
	const {bytes} = line;
	const long = line.end - start > 35;
	const bracketed =
		long && bytes[start] === OPEN_SQUARE && bytes[start + 25] === CLOSE_SQUARE && bytes[start + 20] === SPACE;
	const iso = long && bytes[start + 19] === COMMA && bytes[start + 10] === LETTER_T && bytes[start + 29] === COLON;
	const at = bracketed || iso ? skipBlanks(bytes, skipTime(line, start)) : start;
	if (at === start) {
		return false;
	}

	line.setMessage(at);
	const statesLevel = startsWithLevel(bytes, at + Number(bytes[at] === OPEN_SQUARE)) && !isKernelReport(bytes, at);
	if (!statesLevel && recognizeMessage(line, 'kernel')) {
		return true;
	}

	line.clear(start);
	return false;
}

/** Past `[ 8812.101010]` and the blanks after it, if that stands here. */
export function skipUptime(line: Line, open: number): number {
	const {bytes} = line;
	const start = skipBlanks(bytes, open + 1);
	const dot = skipDigits(bytes, start);
	const close = bytes[dot] === DOT ? skipDigits(bytes, dot + 1) : dot;
	if (dot === start || dot - start > 9 || close - dot < 4 || bytes[close] !== CLOSE_SQUARE) {
		return open;
	}

	line.field('uptime', start, close);
	const end = bytes[close + 1] === OPEN_SQUARE ? Math.max(close + 1, line.skip(caller, close + 1)) : close + 1;
	return skipBlanks(bytes, end);
}

/** Other programs count seconds in brackets too, but do not pad them to five places and give six decimals. */
function isKernelUptime(bytes: Buffer, open: number): boolean {
	if (bytes[open] !== OPEN_SQUARE) {
		return false;
	}

	const dot = skipDigits(bytes, skipBlanks(bytes, open + 1));
	return bytes[dot] === DOT && dot - open >= 6 && skipDigits(bytes, dot + 1) === dot + 7;
}

/** Past the time of `dmesg -T` or `--time-format iso`, if there is one. */
function skipTime(line: Line, start: number): number {
	const bracket = Number(line.bytes[start] === OPEN_SQUARE);
	const end = line.clock.read(line.bytes, start + bracket);
	if (end < 0 || end >= line.end) {
		return start;
	}

	line.takeTime();
	return end + bracket;
}
