import type {SourceOptions} from '../../types.ts';
import {hashOf} from '../disk/fingerprints.ts';

/** The time that a line states, or NaN. */
export type TimeOf = (line: Buffer) => number;

/** What shows that a file holds a generation's lines, at whatever offsets. It has none of their text. */
export type Landmarks = {
	/** How many bytes of text the generation had. */
	readonly length: number;
	readonly firstLine: string;
	/** The keys of its last lines, oldest first. */
	readonly lastLines: readonly string[];
	/** NaN when the lines state none. */
	readonly firstTime: number;
	readonly lastTime: number;
};

const MOST_LINES = 64;
const MOST_STORED_LINES = 16;
const MOST_DATING_TRIES = 6;
const DAY = 86_400_000;

/** `modified` places the times that state no year. */
export function timeReader({timeOf}: Pick<SourceOptions, 'timeOf'>, modified?: number): TimeOf {
	return line => timeOf?.(line, modified) ?? Number.NaN;
}

/** From the start of a text and its last bytes. Undefined when those hold no whole line. */
export function landmarksOf(
	text: {readonly start: Buffer; readonly last: Buffer; readonly length: number},
	timeOf: TimeOf,
): Landmarks | undefined {
	const startsMidLine = text.last.length < text.length;
	const lines = linesOf(text.last).slice(Number(startsMidLine)).filter(hasText);
	const firstLines = linesOf(text.start).filter(hasText);
	if (lines.length === 0) {
		return undefined;
	}

	// With a last line dated 2099, all that follows would pass for old.
	const lastTime = firstTimeAmong(lines.toReversed(), line => {
		const time = timeOf(line);
		return time > Date.now() + DAY ? Number.NaN : time;
	});
	return {
		length: text.length,
		firstLine: firstLines[0] ? keyOf(firstLines[0]) : '',
		lastLines: lines.slice(-MOST_LINES).map(keyOf),
		firstTime: firstTimeAmong(firstLines, timeOf),
		lastTime,
	};
}

/** The lines without their ends, which an editor may change. The last may be unfinished. */
export function linesOf(text: Buffer): Buffer[] {
	const lines: Buffer[] = [];
	for (let start = 0; start < text.length; ) {
		const lineFeed = text.indexOf(0x0a, start);
		const end = lineFeed < 0 ? text.length : lineFeed;
		lines.push(trimmedLine(text, start, end));
		start = end + 1;
	}

	return lines;
}

/** Without a CR at its end, and without the NULs of a hole before it. */
export function trimmedLine(text: Buffer, start: number, end: number): Buffer {
	let from = start;
	while (from < end && text[from] === 0) {
		from++;
	}

	return text.subarray(from, end > from && text[end - 1] === 0x0d ? end - 1 : end);
}

export function keyOf(line: Buffer): string {
	return `${line.length}-${hashOf(line, line.length).split('_')[1]}`;
}

export function lengthOfKey(key: string): number {
	return Number.parseInt(key, 10);
}

/** The time of the first of these lines that states one, or NaN. */
export function firstTimeAmong(lines: readonly Buffer[], timeOf: TimeOf): number {
	for (const line of lines.filter(mayStateTime).slice(0, MOST_DATING_TRIES)) {
		const time = timeOf(line);
		if (!Number.isNaN(time)) {
			return time;
		}
	}

	return Number.NaN;
}

export function isIndented(line: Buffer): boolean {
	return line[0] === 0x20 || line[0] === 0x09;
}

/** A quick test that spares most lines of a stack the reading of a time. */
export function mayStateTime(line: Buffer): boolean {
	return !isIndented(line) && /\d[:.]\d\d[:.]\d\d|\d{6}/.test(line.toString('latin1'));
}

export function formatLandmarks({length, firstTime, lastTime, firstLine, lastLines}: Landmarks): string {
	return [length, firstTime, lastTime, firstLine, ...lastLines.slice(-MOST_STORED_LINES)].join(' ');
}

export function parseLandmarks(text: unknown): Landmarks | undefined {
	const [length, firstTime, lastTime, firstLine, ...lastLines] = String(text).split(' ');
	if (firstLine === undefined || lastLines.length === 0 || !(Number(length) > 0)) {
		return undefined;
	}

	return {length: Number(length), firstTime: Number(firstTime), lastTime: Number(lastTime), firstLine, lastLines};
}

function hasText(line: Buffer): boolean {
	return line.length > 0;
}
