import {NONE} from '../../../records/levels.ts';
import {
	COLON,
	DOT,
	isDigit,
	LETTER_T,
	LETTER_Z,
	OPEN_SQUARE,
	SPACE,
	skipBlanks,
	skipDigits,
	skipLetters,
} from '../../bytes.ts';
import {levelInCode} from '../../general/level.ts';
import {isProse} from '../../general/prose.ts';
import {LETTER, levelAt, levelWords, RARE} from '../../level-words.ts';
import type {Line} from '../../line.ts';
import {NO_YEAR} from '../../time/stamp.ts';
import {readContent} from './content.ts';

const host = / (?<host>[A-Za-z\d](?:[\w.:/@-]{0,253}\w)?)(?= )/y;
// BusyBox and OpenWrt write the priority in words: daemon.err
const facility = / (?<facility>[a-z]{3,8}\d?)\./y;
// On macOS a name can have spaces, and a remark or a level after it.
const tagWithPid =
	/ {1,2}(?<app>[^\s:[]{1,128}(?: [^\s:[]{1,32}){0,3})\[(?<pid>\d{1,10})](?: \([^\n)]{1,200}\))?(?::|(?= <\w{1,12}>:))/y;
const tag = / (?<app>[^\s:[]{1,128}(?: \d[\d.]{1,12})?):(?= |\r|\n)/y;

/** RFC 3164: a time, a host and a tag. Without a priority any log can start so, and the rest has to be convincing. */
export function readClassic(line: Line, start: number, priorityLevel: number): boolean {
	const {bytes, clock} = line;
	const {stamp} = clock;
	const prioritised = priorityLevel !== NONE;
	const possible = prioritised || !isDigit(bytes[start]!) || (line.end - start > 24 && isIsoTimeAndWord(bytes, start));
	const timeEnd = possible ? stamp.read(bytes, start) : -1;
	if (timeEnd < 0 || bytes[timeEnd] !== SPACE || (!prioritised && startsMessage(bytes, timeEnd + 1))) {
		return false;
	}

	let level = priorityLevel;
	let at = hasSeverity(bytes, timeEnd + 1) ? timeEnd : Math.max(timeEnd, line.match(host, timeEnd));
	const severity = hasSeverity(bytes, at + 1) ? line.match(facility, at) : -1;
	if (severity >= 0) {
		at = skipLetters(bytes, severity);
		level = levelAt(bytes, severity, at);
	}

	const coded = level === NONE ? levelInCode(line, at + 1) : -1;
	const tagged = bytes[at + 1] !== OPEN_SQUARE && !isLevel(bytes, at + 1);
	let tagEnd = tagged ? line.match(tagWithPid, at) : -1;
	// A tag with no process is just a word and a colon, so it counts only after the times that syslog itself writes.
	const customary = at > timeEnd && (stamp.kind === NO_YEAR || (stamp.zoned && bytes[timeEnd - 1] !== LETTER_Z));
	if (tagged && tagEnd < 0 && (level !== NONE || (customary && !startsMessage(bytes, at + 1)))) {
		tagEnd = line.match(tag, at);
	}

	if ((level === NONE && tagEnd < 0) || !clock.place()) {
		return false;
	}

	const {time, zoned} = clock;
	// With no tag after it, what looked like a host is as likely the first word of the message.
	const hostless = tagEnd < 0 && severity < 0 && startsMessage(bytes, timeEnd + 1);
	readContent(line, skipBlanks(bytes, hostless ? timeEnd : Math.max(at, tagEnd)), coded < 0 ? level : coded);
	line.time = time;
	line.zoned = zoned;
	return true;
}

/** Turns away the many lines that have a level or a bracket after such a time, before the time is read. */
function isIsoTimeAndWord(bytes: Buffer, start: number): boolean {
	if (bytes[start + 10] !== LETTER_T) {
		return false;
	}

	let at = start + 19;
	while (bytes[at]! > SPACE) {
		at++;
	}

	return bytes[at] === SPACE && bytes[at + 1]! > SPACE && bytes[at + 1] !== OPEN_SQUARE && !isLevel(bytes, at + 1);
}

function hasSeverity(bytes: Buffer, start: number): boolean {
	const dot = skipDigits(bytes, skipLetters(bytes, start));
	const end = bytes[dot] === DOT ? skipLetters(bytes, dot + 1) : dot;
	return end > dot + 3 && bytes[end] === SPACE && bytes[dot + 1]! >= 97 && levelAt(bytes, dot + 1, end) !== NONE;
}

/** Whether a level or a word of prose stands where a host or a tag should. */
function startsMessage(bytes: Buffer, start: number): boolean {
	const end = skipLetters(bytes, start);
	return isLevel(bytes, start) || ((bytes[end] === SPACE || bytes[end] === COLON) && isProse(bytes, start, end));
}

function isLevel(bytes: Buffer, start: number): boolean {
	const end = skipLetters(bytes, start);
	const word = bytes[end] === SPACE || bytes[end] === COLON ? levelWords.find(bytes, start, end) : -1;
	return word >= 0 && (word & (LETTER | RARE)) === 0;
}
