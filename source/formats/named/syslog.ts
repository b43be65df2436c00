import {
	COLON,
	DASH,
	findClosingQuote,
	GREATER,
	hasText,
	isDigit,
	LESS,
	numberAt,
	OPEN_SQUARE,
	SPACE,
	skipBlanks,
	skipDigits,
	skipLetters,
	skipWord,
} from '../bytes.ts';
import type {Format} from '../format.ts';
import {general} from '../general/index.ts';
import {isProse} from '../general/prose.ts';
import {levelAt, levelOfNumber, levelWords} from '../level-words.ts';
import {NONE} from '../levels.ts';
import type {Line} from '../line.ts';
import {OPAQUE} from '../rows.ts';
import {NO_YEAR} from '../time/stamp.ts';
import {access} from './access.ts';
import {glog} from './glog.ts';
import {haproxy} from './haproxy.ts';
import {readStructured} from './inner.ts';
import {nginxError} from './nginx-error.ts';

const facilities = 'kern user mail daemon auth syslog lpr news uucp cron authpriv ftp ntp audit alert clock'.split(' ');
const modern = / (?<host>\S{1,255}) (?<app>\S{1,128}) (?<pid>\S{1,128}) (?<msgid>\S{1,64}) (?=[-[])/y;
const host = / (?<host>[A-Za-z\d](?:[\w.:/@-]{0,253}\w)?)(?= )/y;
// BusyBox writes the facility and severity, and macOS the level, in words.
const facility = / (?<facility>[a-z]{3,8}\d?)\.(?=[a-z]{3,7} )/y;
const tagWithPid =
	/ {1,2}(?<app>[^\s:[]{1,128}(?: [^\s:[]{1,32}){0,3})\[(?<pid>\d{1,10})](?: \([^\n)]{1,200}\))?(?::|(?= <\w{1,12}>:))/y;
const tag = / (?<app>[^\s:[]{1,128}(?: \d[\d.]{1,12})?):(?= |\r|\n)/y;
const uptime = /\[ {0,8}(?<uptime>\d{1,10}\.\d{3,9})]/y;

/** RFC 3164 and RFC 5424, from the network or in the files of rsyslog and journalctl. */
export const syslog: Format = {
	name: 'syslog',
	starts: '<12JFMASOND',
	dated: true,
	fields: ['facility', 'host', 'app', 'pid', 'msgid', 'uptime'],
	samples: [
		{
			text: '<11>1 2026-01-02T03:04:05.678Z web1 shop 7 - [meta zone="b\\]"] no route',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'no route',
			fields: {facility: 'user', host: 'web1', app: 'shop', pid: '7', 'meta.zone': 'b]'},
		},
		{
			text: '<30>Dec 31 23:59:59 web1 cron[9]: tick',
			time: '2025-12-31T23:59:59.000Z',
			level: 'info',
			message: 'tick',
			fields: {facility: 'daemon', host: 'web1', app: 'cron', pid: '9'},
		},
		{
			text: '2026-01-02T04:04:05.678901+01:00 web1 kernel: [ 12.345678] eth0: link up',
			time: '2026-01-02T03:04:05.678Z',
			level: 'none',
			message: 'eth0: link up',
			fields: {host: 'web1', app: 'kernel', uptime: '12.345678'},
		},
	],
	read(line, start) {
		const {bytes} = line;
		if (bytes[start] !== LESS) {
			return readClassic(line, start, NONE);
		}

		const close = skipDigits(bytes, start + 1);
		const priority = numberAt(bytes, start + 1, Math.min(close, start + 5));
		if (close === start + 1 || bytes[close] !== GREATER || priority > 191) {
			return false;
		}

		const level = levelOfNumber(priority & 7);
		if (line.detail !== undefined) {
			line.addField('facility', facilities[priority >> 3] ?? `local${(priority >> 3) - 16}`);
		}

		if (!readModern(line, close + 1, level) && !line.attempt(() => readClassic(line, close + 1, level), close + 1)) {
			readContent(line, skipBlanks(bytes, close + 1), level);
		}

		return true;
	},
};

function readModern(line: Line, start: number, level: number): boolean {
	const {bytes, clock} = line;
	if (!hasText(bytes, start, '1 ')) {
		return false;
	}

	const timed = bytes[start + 2] !== DASH;
	const timeEnd = timed ? clock.read(bytes, start + 2) : start + 3;
	const data = timeEnd < 0 ? -1 : line.match(modern, timeEnd);
	if (data < 0) {
		return false;
	}

	const {time, zoned} = clock;
	const at = skipBlanks(bytes, bytes[data] === DASH ? data + 1 : skipData(line, data));
	readContent(line, hasText(bytes, at, '\xef\xbb\xbf') ? at + 3 : at, level);
	if (timed) {
		line.time = time;
		line.zoned = zoned;
	}

	return true;
}

/** Past `[id name="value"]`, as often as it is there. */
function skipData(line: Line, start: number): number {
	const {bytes, end} = line;
	let at = start;
	while (bytes[at] === OPEN_SQUARE) {
		const id = ++at;
		while (bytes[at]! > SPACE && bytes[at] !== 93) {
			at++;
		}

		const idEnd = at;
		while (bytes[at] === SPACE) {
			const name = ++at;
			while (bytes[at]! > 34) {
				at += bytes[at] === 93 ? end - at : 1;
			}

			const close = bytes[at] === 34 ? findClosingQuote(bytes, at + 1, end) : end;
			if (close >= end) {
				return start;
			}

			if (line.detail !== undefined) {
				const prefix = line.slice(id, Math.min(idEnd, id + 64)).split('@')[0];
				line.addField(`${prefix}.${line.slice(name, at - 1)}`, line.slice(at + 1, close).replace(/\\(["\\\]])/g, '$1'));
			}

			at = close + 1;
		}

		if (bytes[at++] !== 93) {
			return start;
		}
	}

	line.flags |= line.text.lastIndexOf('\\', at) >= start ? OPAQUE : 0;
	return at;
}

/** A time, a host and a tag. Without a priority, any log can start so, and the rest has to be convincing. */
function readClassic(line: Line, start: number, priorityLevel: number): boolean {
	const {bytes, clock} = line;
	const prioritised = priorityLevel !== NONE;
	const dated = isDigit(bytes[start]!);
	const timeEnd =
		prioritised || !dated || (line.end - start > 20 && bytes[start + 10] === 84) ? clock.stamp.read(bytes, start) : -1;
	if (timeEnd < 0 || bytes[timeEnd] !== SPACE) {
		return false;
	}

	const wordEnd = skipWord(bytes, timeEnd + 1);
	const lettersEnd = skipLetters(bytes, timeEnd + 1);
	if (
		levelWords.find(bytes, timeEnd + 1, lettersEnd) >= 0 &&
		lettersEnd - timeEnd > 3 &&
		(lettersEnd === wordEnd || bytes[lettersEnd] === COLON)
	) {
		return false;
	}

	const customary = prioritised || clock.stamp.kind === NO_YEAR || (clock.stamp.zoned && bytes[timeEnd - 1] !== 90);
	let level = priorityLevel;
	let at = Math.max(timeEnd, line.match(host, timeEnd));
	const hosted = at > timeEnd;
	const severity = hosted && startsSeverity(bytes, at) ? line.match(facility, at) : -1;
	if (severity >= 0) {
		at = skipLetters(bytes, severity);
		level = levelAt(bytes, severity, at);
	}

	let tagEnd = bytes[at + 1] === OPEN_SQUARE ? -1 : line.match(tagWithPid, at);
	if (tagEnd < 0 && customary && (hosted || prioritised) && !isProseOrLevel(bytes, at + 1)) {
		tagEnd = line.match(tag, at);
	}

	const prose = hosted && lettersEnd === wordEnd && isProse(bytes, timeEnd + 1, wordEnd);
	if ((!prioritised && (tagEnd < 0 || prose || hasLevelWord(bytes, at, tagEnd))) || !clock.place()) {
		return false;
	}

	const {time, zoned} = clock;
	readContent(line, skipBlanks(bytes, Math.max(at, tagEnd)), level);
	line.time = time;
	line.zoned = zoned;
	return true;
}

function startsSeverity(bytes: Buffer, space: number): boolean {
	let dot = skipLetters(bytes, space + 1);
	dot = skipDigits(bytes, dot);
	const end = bytes[dot] === 46 ? skipLetters(bytes, dot + 1) : dot;
	return end > dot + 3 && bytes[end] === SPACE && levelAt(bytes, dot + 1, end) !== NONE;
}

function isProseOrLevel(bytes: Buffer, start: number): boolean {
	const end = skipLetters(bytes, start);
	return bytes[end] === COLON && (isProse(bytes, start, end) || levelWords.find(bytes, start, end) >= 0);
}

/** Whether what was taken for a tag of several words starts with a level, as `ERROR app[7]:` does. */
function hasLevelWord(bytes: Buffer, space: number, tagEnd: number): boolean {
	const end = skipLetters(bytes, space + 1);
	return end < tagEnd && bytes[end] === SPACE && levelWords.find(bytes, space + 1, end) >= 0;
}

/** What a program sends to syslog is often a line of its own log, header and all. */
function readContent(line: Line, from: number, level: number): void {
	const {bytes} = line;
	const start = bytes[from] === OPEN_SQUARE ? skipBlanks(bytes, Math.max(from, line.match(uptime, from))) : from;
	line.setMessage(start);
	const first = bytes[start]!;
	const read =
		start < line.end &&
		(readStructured(line, start) ||
			line.attempt(access.read, start) ||
			(isDigit(first)
				? line.attempt(haproxy.read, start) || line.attempt(nginxError.read, start)
				: glog.starts!.includes(String.fromCharCode(first)) && line.attempt(glog.read, start)));
	if (!read && start < line.end) {
		// A bare `error:` gives the level and stays in the message. Only a header with a time is taken off.
		const fields = line.detail?.fields.length ?? 0;
		const found = line.attempt(general.read, start);
		if (found && (Number.isNaN(line.time) || line.level === NONE)) {
			const stated = level === NONE ? line.level : level;
			line.detail?.fields.splice(fields);
			line.clear(start);
			line.setMessage(start);
			line.level = stated;
		}
	}

	line.level = line.level === NONE ? level : line.level;
	line.format = 'syslog';
}
