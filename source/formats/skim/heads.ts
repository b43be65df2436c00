// Finds a line's head: the words at its start that decide how it is read. The kernel then reads all lines with that head
// in the same way, whatever their prefix and format. Nothing here knows a format: it has the readers read changed lines.
import {
	HEADER_LAYOUT,
	INNER_LAYOUT_BITS,
	JSON_LAYOUT,
	LOGFMT_LAYOUT,
	LONGEST_HEADER,
} from '../../records/columns/layouts.ts';
import {NONE} from '../../records/levels.ts';
import {areAlike, type LineFacts} from './probe.ts';

export type Trials = {
	/** Reads a text that has one character for each byte. */
	read(text: string): LineFacts | undefined;
	/** What trials have shown about lines with this key, by question. The caller adds to it. */
	answersAbout(key: string): Record<string, boolean>;
};

/** A line that is learned from. `header` is the same for those whose headers differ only in numbers and ids. */
type Sample = {readonly text: string; readonly facts: LineFacts; readonly header: string; readonly trials: Trials};

/** As `Head` in source/kernel/wasm/heads.ts. */
export type LineHead = {
	readonly length: number;
	readonly prefixLength: number;
	readonly innerLayout: number;
	clock: number;
	fractionDigits: number;
	otherClock: number;
	/** The offsets of the digits whose values matter. */
	readonly digits: number[];
};

/** It stands in for the line behind a prefix, and states nothing. */
export const NEUTRAL_LINE = '{"msg":"x"}';

/** The kernel writes it for each address: see source/kernel/wasm/addresses.ts. */
const ANY_ADDRESS = '100.100.100.100';
const MOST_EXTRA_WORDS = 3;
/** A date and an hour take this many bytes before the minutes. */
const DATE_LENGTH = 14;
/** A number of one of these lengths may be a date, or a time since the epoch. */
const TIME_LENGTHS = [8, 10, 13, 14, 16, 19];
const TRIAL_TIMES = ['2026010203040506070', '1767323045678901234'];
const clockPattern = /(?<=\d:)([0-5]\d):([0-5]\d)(?!\d|:\d\d(?!\d))(?:[.,:](\d+))?/g;
/** Three numbers that may be a date or a time of day, but not the four of an address. */
const timeLikePattern = /(?<![\d.])\d{1,4}([-/.:])\d\d?\1\d{1,4}(?!\d|\.\d{1,3}(?!\d))|\d\d?:\d\d:\d\d(?:[.,:]\d+)?/g;
/** A line with such a time teaches nothing about the valid ones that look like it. */
const invalidClock = /\d:(?:[6-9]\d:\d\d|\d\d:[6-9]\d)/;
/** An id, as source/kernel/wasm/word-hash.ts finds them. */
const idPattern = /(?=[\d-]*[a-f])[\da-f-]{12,}|(?=\d*[a-f])[\da-f]{8,}/gi;
/** The rest of a message that starts so tells whether it is a request, JSON, logfmt, or a repeat. */
const undecidedStart = /^(?:\[[^\]]*] )*(?:(?:Completed|Sent) \d|method=|message |[{/])/;
const startsWithPair = /^[^\s=]+=/;

/** What might change a reading that has looked too far, for each kind of first character. */
const continuations: readonly [RegExp, readonly string[]][] = [
	[/^[a-z]/, ['in a[1]: x', 'error: x', 'a.b.C - x', 'key=1 x']],
	[/^[A-Z]/, ['ERROR x', 'A[1]: x', 'Jan  2 03:04:05 ERROR x']],
	[/^\d/, ['2026-01-02 03:04:05 ERROR x', '1[1]: x']],
	[/^\{/, ['{"time":"2026-01-02T03:04:05Z","level":"error","msg":"x"}', '{"a": 1} x', '{a} - x']],
];

/** Undefined where no start of the text decides how it is read. */
export function findHead(text: string, trials: Trials, mayBeText: boolean): LineHead | undefined {
	const sample = sampleOf(text, trials);
	if (sample === undefined) {
		return undefined;
	}

	const innerLayout = sample.facts.layout & INNER_LAYOUT_BITS;
	const digits = {clock: 0, fractionDigits: 0, otherClock: 0, digits: []};
	if (innerLayout >= HEADER_LAYOUT) {
		const length = mayBeText ? lengthOfTextHead(sample) : -1;
		const head = {length, prefixLength: 0, innerLayout: 0, ...digits};
		return length < 0 ? undefined : withDigits(head, sample, Math.min(length, text.length));
	}

	const prefixLength = sample.facts.headerLength;
	// Its first word tells logfmt from a message.
	const length = innerLayout === LOGFMT_LAYOUT ? endOfWord(text, prefixLength) : prefixLength;
	const endsAtBlank = prefixLength === 0 || text[prefixLength - 1]! <= ' ';
	const head = {length, prefixLength, innerLayout, ...digits};
	const neutral = sampleOf(text.slice(0, prefixLength) + NEUTRAL_LINE, trials);
	const takesAnyJson = neutral !== undefined && (neutral.facts.layout & INNER_LAYOUT_BITS) === JSON_LAYOUT;
	return endsAtBlank && takesAnyJson && length <= LONGEST_HEADER ? withDigits(head, neutral, prefixLength) : undefined;
}

function sampleOf(text: string, trials: Trials): Sample | undefined {
	const facts = trials.read(text);
	if (facts === undefined) {
		return undefined;
	}

	const shape = masked(text.slice(0, facts.headerLength)).replace(/0+/g, '0');
	return {
		text,
		facts,
		trials,
		header: `${facts.layout} ${facts.level} ${facts.flags} ${Number.isNaN(facts.time)} ${shape}`,
	};
}

function lengthOfTextHead({text, facts, trials, header}: Sample): number {
	const message = text.slice(facts.headerLength);
	const mayBeLogfmt = startsWithPair.test(message) && (facts.level === NONE || facts.known !== undefined);
	if (undecidedStart.test(message) || mayBeLogfmt) {
		return -1;
	}

	let length = endOfWord(text, facts.examinedTo - 1);
	for (let extraWords = 0; length <= LONGEST_HEADER && extraWords <= MOST_EXTRA_WORDS; ) {
		if (length > text.length) {
			return length;
		}

		const head = text.slice(0, length);
		const tails = continuations.find(([start]) => start.test(text[length] ?? ''))?.[1];
		if (tails !== undefined && !hasOpenBracket(head)) {
			// The kernel looks for a time at the end only where the head states a level.
			const ending = facts.level === NONE ? ' [2026-01-02 03:04:05]' : '';
			const answers = trials.answersAbout(`${header}\n${masked(head.slice(facts.headerLength))}`);
			answers[tails[0]!] ??= tails.every(tail => isSame(facts, trials.read(head + tail + ending)));
			if (answers[tails[0]!]) {
				return length;
			}

			extraWords++;
		}

		length = endOfWord(text, length);
	}

	return -1;
}

/** Finds which of the digits before `limit` matter, by changing them. Undefined where an id or an address does. */
function withDigits(head: LineHead, sample: Sample, limit: number): LineHead | undefined {
	const {text, facts, trials, header} = sample;
	const start = text.slice(0, limit);
	if (invalidClock.test(start) || (start.includes(ANY_ADDRESS) && addressesMatter(sample))) {
		return undefined;
	}

	const probeWith = (at: number, part: string): LineFacts | undefined =>
		trials.read(text.slice(0, at) + part + text.slice(at + part.length));
	// Heads differ in the lengths of all their numbers, but each length of one number has to be tried only once.
	const inHeader = trials.answersAbout(header);
	const inMessage = trials.answersAbout(`${header}\n${masked(start.slice(facts.headerLength))}`);
	const matters = ({index, 0: value}: RegExpExecArray, place: number, others: (value: string) => string[]): boolean => {
		const answers = index < facts.headerLength ? inHeader : inMessage;
		answers[`${place} ${value.length}`] ??= others(value).some(other => !isSame(facts, probeWith(index, other)));
		return answers[`${place} ${value.length}`]!;
	};

	const ids = [...start.matchAll(idPattern)];
	if (ids.some((id, place) => matters(id, -1 - place, otherIds))) {
		return undefined;
	}

	const withoutIds = start.replace(idPattern, crossedOut);
	const clocks = [...withoutIds.matchAll(clockPattern)];
	let others = withoutIds;
	for (const clock of clocks) {
		const taken = takeClock(head, clock, facts, probeWith);
		others = others.slice(0, clock.index) + 'x'.repeat(taken) + others.slice(clock.index + taken);
	}

	const timeLikes = [...others.matchAll(timeLikePattern)];
	for (const [place, number] of [...withoutIds.matchAll(/\d+/g)].entries()) {
		const {index} = number;
		// A change may not show these: it can leave a time valid or invalid, and a program unknown.
		const isInDate = clocks.some(clock => index < clock.index && index >= clock.index - DATE_LENGTH);
		const isInTime = timeLikes.some(time => index >= time.index && index < time.index + time[0].length);
		const isInProgram = index >= facts.programStart && index < facts.programEnd;
		if (others[index] !== 'x' && (isInDate || isInTime || isInProgram || matters(number, place, trialsFor))) {
			for (let at = index; at < index + number[0].length; at++) {
				head.digits.push(at);
			}
		} else if (text[index - 1] === '#') {
			// rsyslog writes a newline as `#012`.
			head.digits.push(index);
		}
	}

	return head;
}

/** Whether the line is read in another way when its addresses are as short as can be. */
function addressesMatter({text, facts, trials}: Sample): boolean {
	const shortened = (part: string): string => part.replaceAll(ANY_ADDRESS, '1.2.3.4');
	const other = trials.read(shortened(text));
	const offsets = (['headerLength', 'clientStart', 'clientEnd', 'programStart', 'programEnd'] as const).map(name => [
		name,
		facts[name] > 0 ? shortened(text.slice(0, facts[name])).length : facts[name],
	]);
	return !isSame({...facts, ...Object.fromEntries(offsets)}, other);
}

/** Other numbers of the same length. One that is no time now may be one on another line, so times are tried as well. */
function trialsFor(number: string): string[] {
	const times = TIME_LENGTHS.includes(number.length) ? TRIAL_TIMES.map(time => time.slice(0, number.length)) : [];
	return [shifted(number, 1), shifted(number, 5), ...times];
}

/** One that starts with a digit, and one that starts with a letter. */
function otherIds(id: string): string[] {
	const letter = id === id.toUpperCase() ? 'E' : 'e';
	return [`7${letter}`, `${letter}7`].map(start => start + shifted(id.slice(2), 1));
}

function masked(text: string): string {
	return text.replace(idPattern, crossedOut).replace(/\d/g, '0');
}

function crossedOut(text: string): string {
	return 'x'.repeat(text.length);
}

/** Makes an `mm:ss.fff` one of the head's two clocks, if it acts as one. Returns how many bytes of it that covers. */
function takeClock(
	head: LineHead,
	{index, 0: written, 1: minutes, 2: seconds, 3: fraction = ''}: RegExpExecArray,
	facts: LineFacts,
	probeWith: (at: number, part: string) => LineFacts | undefined,
): number {
	// Another moment in the same quarter of an hour.
	const otherMinutes = Number(minutes) + (Number(minutes) % 15 === 0 ? 1 : -1);
	const otherSeconds = (Number(seconds) + 11) % 60;
	const otherFraction = shifted(fraction, 1);
	const twoDigits = (number: number): string => String(number).padStart(2, '0');
	const changed = probeWith(
		index,
		`${twoDigits(otherMinutes)}:${twoDigits(otherSeconds)}${written.slice(5, 6)}${otherFraction}`,
	);
	if (!areAlike(facts, changed)) {
		return 0;
	}

	const thousandths = (digits: string): number => Number(digits.slice(0, 3).padEnd(3, '0'));
	const step =
		((otherMinutes - Number(minutes)) * 60 + otherSeconds - Number(seconds)) * 1000 +
		thousandths(otherFraction) -
		thousandths(fraction);
	if (changed.time - facts.time === step && head.clock === 0) {
		head.clock = index;
		head.fractionDigits = fraction.length;
		return written.length;
	}

	if (Object.is(changed.time, facts.time) && head.otherClock === 0) {
		head.otherClock = index;
		return written.length;
	}

	return 0;
}

function isSame(facts: LineFacts, other: LineFacts | undefined): boolean {
	return areAlike(facts, other) && Object.is(facts.time, other.time);
}

function shifted(digits: string, step: number): string {
	return digits.replace(/\d/g, digit => String((Number(digit) + step) % 10));
}

/** Past the first blank from `start` on. The end of the line counts as one. */
function endOfWord(text: string, start: number): number {
	let at = start;
	while (at < text.length && text[at]! > ' ') {
		at++;
	}

	return at + 1;
}

/** A reader looks for where a bracket or a quote closes, however far away that is. */
function hasOpenBracket(text: string): boolean {
	const count = (character: string): number => text.split(character).length - 1;
	return count('"') % 2 === 1 || ['[]', '()', '<>', '{}'].some(pair => count(pair[0]!) > count(pair[1]!));
}
