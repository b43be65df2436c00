import {OPAQUE} from '../../records/rows.ts';
import {
	BACKSLASH,
	EQUALS,
	findByte,
	findClosingQuote,
	isDigit,
	LETTERS,
	QUOTE,
	skipBlanks,
	skipWord,
} from '../bytes.ts';
import type {Format} from '../format.ts';
import {startsPair} from '../general/tokens.ts';
import type {Line} from '../line.ts';
import {unescaped} from '../structured/escapes.ts';
import {knownKeys, LEVEL, MESSAGE, roleOf, STATUS, TIME} from '../structured/keys.ts';
import {Picker} from '../structured/picker.ts';

const picker = new Picker();

/** `key=value` pairs, as slog, logrus, Heroku and Prometheus write them. */
export const logfmt: Format = {
	name: 'logfmt',
	starts: `${LETTERS}_`,
	fields: [],
	samples: [
		{
			text: 'time=2026-01-02T03:04:05Z level=warn msg="disk \\"a\\" is slow" took=2s',
			time: '2026-01-02T03:04:05.000Z',
			level: 'warn',
			message: 'disk "a" is slow',
			fields: {took: '2s'},
		},
	],
	read(line, start) {
		const {bytes, end} = line;
		if (!startsPair(bytes, start)) {
			return false;
		}

		picker.clear(line);
		let flags = 0;
		// Where the first word that is in no pair stands.
		let loose = end;
		for (let at = start; at < end; at = skipBlanks(bytes, at)) {
			if (!startsPair(bytes, at)) {
				loose = Math.min(loose, at);
				at = Math.max(at + 1, skipWord(bytes, at));
				continue;
			}

			const equals = findByte(bytes, EQUALS, at, end);
			const quoted = bytes[equals + 1] === QUOTE;
			const from = equals + (quoted ? 2 : 1);
			const key = knownKeys.find(bytes, at, equals);
			const to = quoted ? findClosingQuote(bytes, from, end) : endOfValue(line, from, roleOf(key));
			const escaped = quoted && findByte(bytes, BACKSLASH, from, to) < to;
			if (key >= 0) {
				picker.offer(line, key, from, to, escaped);
			}

			if (line.detail !== undefined) {
				line.addField(line.slice(at, equals), escaped ? unescaped(line.slice(from, to)) : line.slice(from, to));
			}

			flags |= escaped ? OPAQUE : 0;
			at = quoted && to < end ? to + 1 : to;
		}

		const stated = picker.has(LEVEL) || picker.has(TIME);
		if (!stated && (loose < end || !(picker.has(MESSAGE) || picker.has(STATUS)))) {
			return false;
		}

		if (loose < end && !picker.has(MESSAGE)) {
			picker.takeHeader(line);
			line.setMessage(loose);
		} else {
			picker.takeAll(line);
		}

		line.flags |= flags;
		return true;
	},
};

/** Some loggers do not quote a value that has spaces, so it runs on until the next pair. */
function endOfValue({bytes, end, clock}: Line, start: number, role: number): number {
	let to = skipWord(bytes, start);
	if (role === LEVEL || role === TIME) {
		return role === TIME && isDigit(bytes[to + 1]!) ? Math.max(to, clock.stamp.read(bytes, start)) : to;
	}

	for (
		let at = skipBlanks(bytes, to);
		at < end && bytes[at]! > 32 && !startsPair(bytes, at);
		at = skipBlanks(bytes, to)
	) {
		to = skipWord(bytes, at);
	}

	return to;
}
