import {isLetter} from '../bytes.ts';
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
		const end = isLetter(line.bytes[start]!) ? line.match(prefix, start) : -1;
		if (end < 0) {
			return false;
		}

		envelope.time = Number.NaN;
		envelope.field = 'container';
		envelope.origin = line.text.slice(start, line.text.indexOf(' ', start));
		envelope.partial = false;
		envelope.text = undefined;
		envelope.start = end;
		return true;
	},
};
