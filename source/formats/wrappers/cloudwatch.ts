import {DOT, hasText, isDigit, LETTER_T, SLASH, SPACE, skipBlanks, skipWord} from '../bytes.ts';
import type {Wrapper} from './wrapper.ts';

const MINUTE = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d`;
// Older versions of the command leave out a fraction of zero.
const TIME = String.raw`${MINUTE}:\d\d(?:\.\d{6}(?:\+00:00)?|\+00:00)`;
// The streams of ECS, Batch and Lambda end in an id. Any other name could be a host's in a line of syslog.
const STREAM = String.raw`(?:\S{1,200}/[\da-f]{32}|\d{4}/\d\d/\d\d/\S{0,200}][\da-f]{1,32})`;
const prefixOf = (pattern: string): RegExp => new RegExp(String.raw`(?:${pattern})(?: |(?=[\r\n]))`, 'y');
const knownStreamPrefix = prefixOf(`${TIME} ${STREAM}|${STREAM} ${TIME}`);
const anyStreamPrefix = prefixOf(String.raw`${TIME} \S{1,512}|${STREAM} ${TIME}`);
const shortPrefix = prefixOf(String.raw`${MINUTE}:\d\d`);

/** CloudWatch counts whole milliseconds, and no host's name is followed by a time. */
const anyStreamSign = new RegExp(
	String.raw`^${MINUTE}:\d\d\.\d{3}000\+00:00 (?!\[?(?:trace|debug|info|notice|warn|warning|error|fatal|critical)\b)\S+ \[?(?:\d{4}[-/]\d\d[-/]\d\d[T ]|[a-z]{3} +\d+ )\d\d:\d\d`,
	'im',
);
const prettyJsonSign = new RegExp(String.raw`^${TIME} \S+ \r?\n\{\r?\n {4}"`, 'm');
const openingBracket = /[[{](?=[\r\n])/y;
const lastPiece = /[[{]?[\]}](?=[\r\n])/y;
const finerTime = new RegExp(String.raw`^${MINUTE}:\d\d\.\d{3}(?!000)`, 'm');
/** `--format short` states no zone. It shows by Lambda's own lines, or by a line that starts with that time in UTC. */
const shortSign = new RegExp(
	String.raw`^(${MINUTE}):\d\d (?:(?:START|END|REPORT) RequestId: |INIT_START |(?:\[\w+]\t)?\1:[\d.]+(?:Z|\+00:00))`,
	'm',
);
const prefixes = new WeakMap<Uint8Array, RegExp>();

/** The time and the stream that `aws logs tail` and `sam logs` put before each line. */
export const cloudwatch: Wrapper = {
	name: 'cloudwatch',
	fields: ['log_stream'],
	samples: [
		{
			text: `2026-01-02T03:04:05.678000+00:00 2026/01/01/[$LATEST]${'0a'.repeat(16)} WARN disk is slow`,
			time: '2026-01-02T03:04:05.678Z',
			level: 'warn',
			message: 'disk is slow',
			fields: {log_stream: `2026/01/01/[$LATEST]${'0a'.repeat(16)}`},
		},
		{
			text: `2026/01/01/[$LATEST]${'0a'.repeat(16)} 2026-01-02T03:04:05.678000+00:00 started`,
			time: '2026-01-02T03:04:05.678Z',
			level: 'none',
			message: 'started',
			fields: {log_stream: `2026/01/01/[$LATEST]${'0a'.repeat(16)}`},
		},
	],
	open(line, envelope) {
		const {bytes, start} = line;
		const isTimeFirst = bytes[start + 10] === LETTER_T;
		if (!isDigit(bytes[start]!) || !(isTimeFirst || bytes[start + 10] === SLASH)) {
			return false;
		}

		const prefix = prefixIn(line.options.sample);
		const mayBePrefix = prefix !== knownStreamPrefix || !isTimeFirst || hasPythonTime(bytes, start);
		const end = mayBePrefix ? line.skip(prefix, start) : -1;
		if (end < 0) {
			return false;
		}

		const second = skipWord(bytes, start) + 1;
		const [timeStart, streamStart] = isTimeFirst ? [start, second] : [second, start];
		const time = line.slice(timeStart, skipWord(bytes, timeStart)).replace('+00:00', '');
		// The clock reads a copy, so that it does not take the line's first word for a zone.
		if (line.clock.read(Buffer.from(`${time}Z\n`), 0) < 0) {
			return false;
		}

		envelope.time = line.clock.time;
		envelope.start = end;
		if (prefix !== shortPrefix) {
			envelope.writer = line.slice(streamStart, skipWord(bytes, streamStart));
			envelope.addField(line, 'log_stream', envelope.writer);
		}

		// `--format json` ends the line after the prefix's space, and pretty-prints the message below.
		envelope.partial = prefix !== shortPrefix && end === line.end && bytes[end - 1] === SPACE;
		return true;
	},
	openPiece(line, piece) {
		piece.start = skipBlanks(line.bytes, line.start);
		piece.partial = piece.start > line.start || line.skip(openingBracket, line.start) >= 0;
		return piece.partial || line.skip(lastPiece, line.start) >= 0;
	},
};

/** Saves most logs a match for each line: six decimals, or none and an offset. */
function hasPythonTime(bytes: Buffer, start: number): boolean {
	return bytes[start + 19] === DOT ? isDigit(bytes[start + 25]!) : hasText(bytes, start + 19, '+00:00');
}

/** Where one line cannot tell the prefix from a header, the log's first lines decide for all of them. */
function prefixIn(sample: Uint8Array | undefined): RegExp {
	if (sample === undefined) {
		return knownStreamPrefix;
	}

	if (!prefixes.has(sample)) {
		const text = Buffer.from(sample).toString('latin1');
		const hasOtherStreams = (anyStreamSign.test(text) || prettyJsonSign.test(text)) && !finerTime.test(text);
		const longPrefix = hasOtherStreams ? anyStreamPrefix : knownStreamPrefix;
		prefixes.set(sample, shortSign.test(text) ? shortPrefix : longPrefix);
	}

	return prefixes.get(sample)!;
}
