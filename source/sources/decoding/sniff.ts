import {isUtf8} from 'node:buffer';
import {type Compression, compressionOfBytes, compressions, unsupportedCompressions} from './compressions.ts';

export type Content =
	| {readonly kind: 'plain'}
	| {readonly kind: 'compressed'; readonly compression: Compression}
	| {readonly kind: 'encoded'; readonly encoding: string}
	| {readonly kind: 'unreadable'; readonly cause: string};

/** How many bytes `sniff` looks at. */
export const SAMPLE_SIZE = 1024;

const encoded = (encoding: string): Content => ({kind: 'encoded', encoding});
const plain: Content = {kind: 'plain'};
const binary: Content = {kind: 'unreadable', cause: 'binary data, not a text log'};
const journal: Content = {
	kind: 'unreadable',
	cause: 'a binary systemd journal; name the file, or pipe journalctl instead',
};

// Matched against the bytes read as Latin-1.
const signatures: ReadonlyArray<readonly [RegExp, Content]> = [
	...compressions.map(compression => [compression.magic, {kind: 'compressed', compression}] as const),
	...unsupportedCompressions.map(({magic, name, command}) => {
		const cause = `${name} compression is not supported; pipe it through ${command}`;
		return [magic, {kind: 'unreadable', cause}] as const;
	}),
	[/^.{257}ustar(?:\0| {2}\0)/s, {kind: 'unreadable', cause: 'a tar archive; unpack it first'}],
	[/^LPKSHHRH/, journal],
	[/^(?:\x7fELF|\x89PNG|%PDF-\d|\xff\xd8\xff|SQLite format 3\0)/, binary],
	[/^\xef\xbb\xbf/, plain],
	[/^\xff\xfe\0\0/, encoded('utf-32le')],
	[/^\0\0\xfe\xff/, encoded('utf-32be')],
	[/^\xff\xfe/, encoded('utf-16le')],
	[/^\xfe\xff/, encoded('utf-16be')],
];

// Bell, backspace, tab, line ends, form feed and escape all occur in text. A run of NULs counts once: it may be a hole.
const oddBytes = /\0+|[\x01-\x06\x0e-\x1a\x1c-\x1f]/g;
const textOpening = /^\0*(?:[\t\x1b -~]{16}|[\t\x1b -~]{4,}\r?\n)/;
const nulEndedLines = /^(?:[^\0-\x06\x0e-\x1a\x1c-\x1f]{3,}\0)+[^\0-\x06\x0e-\x1a\x1c-\x1f]*$/;

/** What the first bytes of a stream say it holds. A byte order mark wins over `encoding`. */
export function sniff(bytes: Buffer, encoding?: string): Content {
	const sample = bytes.subarray(0, SAMPLE_SIZE);
	const text = sample.toString('latin1');
	const signed = signatures.find(([pattern]) => pattern.test(text));
	if (signed) {
		return signed[1];
	}

	if (encoding !== undefined && /^(?:utf|ucs)[-_]?(?:16|32|2|4)/i.test(encoding)) {
		return encoded(encoding);
	}

	// Space that a writer has reserved, and not filled yet, says nothing of the encoding.
	const wide = utf16Order(sample.subarray(0, text.replace(/\0{8,}$/, '\0').length));
	if (wide) {
		return encoded(wide);
	}

	if (isBinary(sample, text)) {
		return binary;
	}

	return encoding === undefined || /^utf[-_]?8$/i.test(encoding) ? plain : encoded(encoding);
}

/** Whether these bytes are enough to go by. A short first line is, so that it is not held back. */
export function isEnough(bytes: Buffer): boolean {
	return (
		bytes.length >= SAMPLE_SIZE ||
		compressionOfBytes(bytes) !== undefined ||
		/^(?:\xff\xfe..|\xfe\xff|[^\0-\x06\x0e-\x1a\x1c-\x1f]+\n)/s.test(bytes.toString('latin1'))
	);
}

/** Whether these bytes may be the start of a signature or of a UTF-16 character, and show nothing by themselves. */
export function isTooShort(bytes: Buffer): boolean {
	return bytes.length < 4 && /^(?:\0*|[\x1f\xfe\xff]|(?:\xff\xfe|\x28\xb5|\xfd7).?)$/s.test(bytes.toString('latin1'));
}

/** How many NULs come first, rounded down to a multiple of four, which keeps UTF-16 and UTF-32 in step. */
export function nulPrefix(bytes: Buffer): number {
	let count = 0;
	while (count < bytes.length && bytes[count] === 0) {
		count++;
	}

	return count - (count % 4);
}

// Without a byte order mark, UTF-16 shows in its ASCII characters: every second byte of them is NUL.
function utf16Order(sample: Buffer): string | undefined {
	const isAscii = (unit: number): boolean => (unit >= 0x20 && unit < 0x7f) || (unit >= 9 && unit <= 13);
	let little = 0;
	let big = 0;
	let empty = 0;
	for (let index = 0; index + 1 < sample.length; index += 2) {
		little += Number(isAscii(sample.readUInt16LE(index)));
		big += Number(isAscii(sample.readUInt16BE(index)));
		empty += Number(little + big > 0 && sample.readUInt16LE(index) === 0);
	}

	const most = Math.max(little, big);
	const isWide = most >= 2 && most >= (sample.length >> 1) * 0.3 && Math.min(little, big) + empty <= most / 8;
	return isWide ? (little > big ? 'utf-16le' : 'utf-16be') : undefined;
}

function isBinary(sample: Buffer, text: string): boolean {
	// A log may quote any bytes at all, so one that opens as text is text.
	if (textOpening.test(text)) {
		return false;
	}

	if (nulEndedLines.test(text) && isUtf8(sample.subarray(0, sample.lastIndexOf(0)))) {
		return false;
	}

	const body = text.replace(/^\0+/, '');
	const odd = body.match(oddBytes) ?? [];
	const holes = odd.filter(run => run.startsWith('\0')).length;
	const share = odd.length / Math.max(1, body.replaceAll('\0', '').length);
	const hasMoreHolesThanLines = holes >= 2 && holes > body.split('\n').length - 1;
	const isOftenOdd = odd.length >= 4 && share > 0.04;
	const wholeLines = sample.subarray(0, sample.lastIndexOf(10) + 1 || undefined);
	return share > 0.5 || hasMoreHolesThanLines || (isOftenOdd && (holes > 0 || !isUtf8(wholeLines)));
}
