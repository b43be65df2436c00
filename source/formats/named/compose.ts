import {isDigit, isLetter, skipWord} from '../bytes.ts';
import type {Wrapper} from '../format.ts';

const prefix = /[a-z][\w.-]{0,62}[-_]\d{1,3} {1,40}\|(?: |(?=\r|\n))/y;

/** The output of `docker compose logs`, where each line starts with its container. */
export const compose: Wrapper = {
	name: 'compose',
	fields: ['container'],
	samples: [
		{
			text: 'web-1  | {"level":"error","msg":"no pool"}',
			time: null,
			level: 'error',
			message: 'no pool',
			fields: {container: 'web-1'},
		},
	],
	open(line, envelope) {
		const {start} = line;
		const numbered = isLetter(line.bytes[start]!) && isDigit(line.bytes[skipWord(line.bytes, start) - 1]!);
		const end = numbered ? line.skip(prefix, start) : -1;
		if (end < 0) {
			return false;
		}

		envelope.time = Number.NaN;
		envelope.field = 'container';
		envelope.origin = line.slice(start, skipWord(line.bytes, start));
		envelope.partial = false;
		envelope.text = undefined;
		envelope.start = end;
		return true;
	},
};
