import {ERROR, FATAL, NONE, WARN} from '../../records/levels.ts';
import {CLOSE_SQUARE, DASH, findByte, hasText, OPEN_SQUARE, skipLetters, skipWord} from '../bytes.ts';
import type {Format} from '../format.ts';
import {levelAt} from '../level-words.ts';

const label =
	/PHP (?:Fatal error|Parse error|Warning|Notice|Deprecated|Strict Standards|(?:Recoverable|Catchable) fatal error):/y;

/** PHP's own error log, whose levels are phrases. */
export const php: Format = {
	name: 'php',
	starts: '[P',
	fields: [],
	samples: [
		{
			text: '[02-Jan-2026 04:04:05 Europe/Paris] PHP Parse error:  syntax error in /srv/a.php on line 3',
			time: '2026-01-02T03:04:05.000Z',
			level: 'fatal',
			message: 'syntax error in /srv/a.php on line 3',
			fields: {},
		},
	],
	read(line, start) {
		const {bytes, end, clock} = line;
		const timed = bytes[start] === OPEN_SQUARE;
		// Its built-in web server writes the time as `date` does.
		const isOwnTime = (bytes[start + 3] === DASH && bytes[start + 7] === DASH) || hasText(bytes, start + 25, '] PHP ');
		if (timed && !(end - start > 25 && isOwnTime)) {
			return false;
		}

		const close = timed ? findByte(bytes, CLOSE_SQUARE, start, end) : start - 2;
		const at = close + 2;
		const messageStart = at < end ? line.match(label, at) : -1;
		const timeEnd = timed && close < end ? clock.stamp.read(bytes, start + 1) : -1;
		const zone =
			timeEnd >= 0 && timeEnd < close && skipWord(bytes, timeEnd + 1) > close ? line.slice(timeEnd + 1, close) : '';
		if ((messageStart < 0 && !zone.includes('/')) || (timed && (timeEnd < 0 || !clock.placeIn(zone)))) {
			return false;
		}

		if (timed) {
			line.takeTime();
		}

		line.level = messageStart < 0 ? NONE : levelOfLabel(bytes, at + 4);
		line.setMessage(messageStart < 0 ? close + 1 : messageStart);
		return true;
	},
};

function levelOfLabel(bytes: Buffer, start: number): number {
	const level = levelAt(bytes, start, skipLetters(bytes, start));
	if (level !== NONE) {
		return level;
	}

	if (hasText(bytes, start, 'Parse')) {
		return FATAL;
	}

	return hasText(bytes, start, 'Dep') || hasText(bytes, start, 'Strict') ? WARN : ERROR;
}
