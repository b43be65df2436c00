import {CLOSE_SQUARE, isLetter, OPEN_SQUARE} from '../bytes.ts';
import type {Format} from '../format.ts';
import {levelAt} from '../level-words.ts';

const header = /(?:trce|dbug|info|warn|fail|crit): (?<logger>[^\s[]{1,300})\[(?<event>-?\d{1,10})]/y;

/** The console logger of .NET, which writes the message on the next line. */
export const dotnet: Format = {
	name: 'dotnet',
	starts: 'tdiwfc[0123456789',
	dated: true,
	fields: ['logger', 'event'],
	samples: [
		{
			text: 'fail: Shop.Cart[13]\n      Could not save the cart',
			time: null,
			level: 'error',
			message: 'Could not save the cart',
			fields: {logger: 'Shop.Cart', event: '13'},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const timed = !isLetter(bytes[start]!);
		// With a time before it, the line is looked at only where it ends as these do.
		if (timed && bytes[line.end - 1] !== CLOSE_SQUARE) {
			return false;
		}

		const bracket = Number(bytes[start] === OPEN_SQUARE);
		const timeEnd = timed ? line.clock.stamp.read(bytes, start + bracket) : start;
		const at = timed ? Math.min(line.end, timeEnd + bracket + 1) : start;
		const messageStart = timeEnd < 0 ? -1 : line.match(header, at);
		if (messageStart < 0 || (timed && !line.clock.place())) {
			return false;
		}

		if (timed) {
			line.takeTime();
		}

		line.level = levelAt(bytes, at, at + 4);
		line.setMessage(messageStart);
		return true;
	},
};
