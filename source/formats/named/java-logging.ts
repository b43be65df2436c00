import {COMMA, hasText} from '../bytes.ts';
import type {Format} from '../format.ts';

const source =
	/ (?![A-Z]+\b)(?<logger>[a-zA-Z_][\w$]{0,100}(?:\.[\w$]{1,100}){0,30})(?: (?<function>[\w$<>]{1,100}))?(?=[\r\n])/y;

/** The two lines of java.util.logging: the time and the source, then the level and the message. */
export const javaLogging: Format = {
	name: 'java-logging',
	starts: 'JFMASOND',
	fields: ['logger', 'function'],
	samples: [
		{
			text: 'Jan 02, 2026 3:04:05 AM org.shop.Cart save\nSEVERE: could not save',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: 'could not save',
			fields: {logger: 'org.shop.Cart', function: 'save'},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const timeEnd = line.end - start > 24 && bytes[start + 6] === COMMA ? line.clock.read(bytes, start) : -1;
		if (timeEnd < 0 || !hasText(bytes, timeEnd - 1, 'M ') || line.match(source, timeEnd) < 0) {
			return false;
		}

		line.takeTime();
		line.setMessage(timeEnd);
		line.awaitsLevel = true;
		return true;
	},
};
