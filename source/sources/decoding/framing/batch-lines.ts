import {pagingKey} from './batch-opening.ts';
import type {LineConverter} from './converter.ts';
import {entryLine, member, memberOpening} from './entry.ts';
import {JsonLines} from './json-lines.ts';
import {LineBuffer} from './line-buffer.ts';
import {LF} from './line-ends.ts';
import {otlpLines} from './otlp.ts';

const code = (character: string): number => character.charCodeAt(0);
const CR = code('\r');
const SPACE = code(' ');
const QUOTE = code('"');
const BACKSLASH = code('\\');
const COMMA = code(',');
const OPEN_OBJECT = code('{');
const CLOSE_OBJECT = code('}');
const OPEN_ARRAY = code('[');
const CLOSE_ARRAY = code(']');
const NEWLINE = Buffer.from('\n');

/** How far into an object its array is sought. */
const LONGEST_OPENING = 4096;
/** A longer entry is passed on as it is, and cut like any long line. */
const LONGEST_ENTRY = 16 * 1024 * 1024;
const PIECE_SIZE = 256 * 1024;

/**
 * Puts each entry of `{"records":[…]}` on a line of its own. It holds one entry at a time, however long the batch is.
 * Other lines pass as they are, and so does an entry that is cut off.
 */
export class BatchLines implements LineConverter {
	readonly #key: string;
	readonly #opening: RegExp;
	/** Takes the spaces and line breaks out first, which is as much work again. */
	readonly #json: JsonLines | undefined;
	#state: 'opening' | 'entries' | 'closing' | 'other line' = 'opening';
	/** Copies of what earlier chunks had of the current opening, entry or closing. */
	#held: Buffer[] = [];
	#heldLength = 0;
	/** The members before the array, which hold for all its entries. */
	#sharedMembers = '';
	#depth = 0;
	#isInString = false;
	#isEscaped = false;
	readonly #output: Buffer[] = [];
	/** An entry of OTLP, whose lines may be far longer together than it is. */
	#entryToExpand: unknown;
	readonly #expanded = new LineBuffer('utf8');

	constructor(key: string, isCompact: boolean) {
		this.#json = isCompact ? undefined : new JsonLines();
		this.#key = key;
		this.#opening = new RegExp(String.raw`^\{((?:"[^"]*":(?:"(?:[^"\\]|\\.)*"|\[[^\]{]*]|[\w.]+),)*?)"${key}":\[`);
	}

	*convert(chunk: Buffer): Iterable<Buffer> {
		const bytes = this.#json?.convert(chunk) ?? chunk;
		for (let at = 0; at < bytes.length; ) {
			at = this.#state === 'entries' ? this.#readEntry(bytes, at) : this.#readAround(bytes, at);
			if (this.#entryToExpand !== undefined) {
				yield this.#takeOutput();
				yield* this.#expand(this.#entryToExpand);
			}
		}

		yield this.#takeOutput();
	}

	end(): Iterable<Buffer> {
		return this.convert(NEWLINE);
	}

	*#expand(resourceLogs: unknown): Iterable<Buffer> {
		this.#entryToExpand = undefined;
		for (const line of otlpLines({resourceLogs: [resourceLogs]})) {
			this.#expanded.add(`${line}\n`);
			if (this.#expanded.length >= PIECE_SIZE) {
				yield this.#expanded.take();
			}
		}

		yield this.#expanded.take();
	}

	/** Reads what is no entry, as far as the line's end or the array's start. Returns where it has stopped. */
	#readAround(bytes: Buffer, start: number): number {
		// The next batch may follow at once, with no line feed.
		if (this.#heldLength === 0 && this.#state === 'closing' && bytes[start] === CLOSE_OBJECT) {
			this.#state = 'opening';
			return start + 1;
		}

		if (this.#heldLength === 0 && this.#state === 'opening' && (bytes[start] === LF || bytes[start] === CR)) {
			return start + 1;
		}

		const lineFeed = bytes.indexOf(LF, start);
		const end = lineFeed < 0 ? bytes.length : lineFeed + 1;
		const heldBefore = this.#heldLength;
		if (this.#state === 'opening') {
			const head = bytes.subarray(start, Math.min(end, start + LONGEST_OPENING - heldBefore));
			const match = this.#opening.exec(Buffer.concat([...this.#held, head]).toString('latin1'));
			if (match) {
				this.#takeHeld(head);
				this.#sharedMembers = withoutPaging(Buffer.from(match[1]!, 'latin1').toString().slice(0, -1));
				this.#state = 'entries';
				return start + match[0].length - heldBefore;
			}
		}

		const rest = bytes.subarray(start, end);
		const isTooLong = heldBefore + rest.length >= LONGEST_OPENING;
		if (lineFeed >= 0 && this.#state === 'closing') {
			this.#putClosing(this.#takeHeld(rest).toString().trimEnd());
		} else if (lineFeed >= 0 || isTooLong || this.#state === 'other line') {
			this.#output.push(this.#takeHeld(rest));
			this.#state = 'other line';
		} else {
			this.#hold(rest);
		}

		if (lineFeed >= 0) {
			this.#state = 'opening';
		}

		return end;
	}

	/** Reads to the end of one entry, and returns where it has stopped. */
	#readEntry(bytes: Buffer, start: number): number {
		const end = this.#findEntryEnd(bytes, start);
		const part = bytes.subarray(start, end);
		if (end === bytes.length && this.#heldLength < LONGEST_ENTRY) {
			this.#hold(part);
			return end;
		}

		const entry = this.#takeHeld(part);
		if (end === bytes.length) {
			this.#output.push(entry);
			return end;
		}

		const textStart = entry[0]! > SPACE ? 0 : entry.findIndex(byte => byte > SPACE);
		if (textStart >= 0) {
			this.#putEntry(textStart === 0 ? entry : entry.subarray(textStart));
		}

		const isCutOff = bytes[end] === LF && (this.#depth !== 0 || this.#isInString || this.#json !== undefined);
		if (isCutOff || bytes[end] === CLOSE_ARRAY) {
			this.#state = isCutOff ? 'opening' : 'closing';
			this.#depth = 0;
			this.#isInString = false;
			this.#isEscaped = false;
		}

		return end + 1;
	}

	/** The comma or bracket after the entry, or a line feed that cuts it off, or else the end of the bytes. */
	#findEntryEnd(bytes: Buffer, start: number): number {
		let depth = this.#depth;
		let at = this.#isInString ? this.#skipString(bytes, start) : start;
		while (at < bytes.length) {
			const byte = bytes[at]!;
			if (byte === QUOTE) {
				at = this.#skipString(bytes, at + 1);
				continue;
			}

			if (byte === LF || (depth === 0 && (byte === COMMA || byte === CLOSE_ARRAY))) {
				break;
			}

			if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
				depth++;
			} else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
				depth--;
			}

			at++;
		}

		this.#depth = depth;
		return at;
	}

	/** Returns the place after the closing quote, or else where the line or the bytes end. */
	#skipString(bytes: Buffer, start: number): number {
		let isEscaped = this.#isEscaped;
		let at = start;
		for (; at < bytes.length; at++) {
			const byte = bytes[at]!;
			if (byte === LF) {
				break;
			}

			if (byte === QUOTE && !isEscaped) {
				this.#isInString = false;
				this.#isEscaped = false;
				return at + 1;
			}

			isEscaped = byte === BACKSLASH && !isEscaped;
		}

		this.#isInString = true;
		this.#isEscaped = isEscaped;
		return at;
	}

	#putEntry(entry: Buffer): void {
		const key = this.#key;
		const needsParse = key === 'resourceLogs' || key === 'logEvents' || key === 'events';
		const parsed = needsParse ? parseObject(entry.toString()) : undefined;
		if (parsed && key === 'resourceLogs') {
			this.#entryToExpand = parsed;
		} else if (typeof parsed?.message === 'string' && typeof parsed.timestamp === 'number') {
			// An event of CloudWatch Logs, whose message is a line of the program's own log.
			const {message, timestamp, ...others} = parsed;
			const members = this.#sharedMembers + membersOf(others);
			this.#output.push(Buffer.from(`${entryLine({time: String(timestamp), message, members})}\n`));
		} else if (this.#sharedMembers !== '' && entry[0] === OPEN_OBJECT && entry.length > 2) {
			this.#output.push(Buffer.from(`{${this.#sharedMembers.slice(1)},`), entry.subarray(1), NEWLINE);
		} else {
			this.#output.push(entry, NEWLINE);
		}
	}

	/** What follows the array is a record too, unless it is only about paging. */
	#putClosing(text: string): void {
		const members = text.startsWith(',') ? withoutPaging(text.slice(1, -1)) : '';
		if (members !== '') {
			this.#output.push(Buffer.from(`{${members.slice(1)}}\n`));
		}
	}

	#hold(bytes: Buffer): void {
		this.#held.push(Buffer.from(bytes));
		this.#heldLength += bytes.length;
	}

	/** What is held, and then `last`. */
	#takeHeld(last: Buffer): Buffer {
		if (this.#held.length === 0) {
			return last;
		}

		const all = Buffer.concat([...this.#held, last]);
		this.#held = [];
		this.#heldLength = 0;
		return all;
	}

	#takeOutput(): Buffer {
		return Buffer.concat(this.#output.splice(0));
	}
}

/** Members as `member` writes them, from the text between an object's braces. Broken ones stay as they are. */
function withoutPaging(text: string): string {
	const parsed = parseObject(`{${text}}`);
	if (!parsed) {
		return `,${text}`;
	}

	return membersOf(Object.fromEntries(Object.entries(parsed).filter(([name]) => !pagingKey.test(name))));
}

function membersOf(object: Readonly<Record<string, unknown>>): string {
	return Object.entries(object)
		.map(([name, value]) => member(memberOpening(name, ''), value))
		.join('');
}

function parseObject(text: string): Record<string, unknown> | undefined {
	try {
		return text.startsWith('{') ? JSON.parse(text) : undefined;
	} catch {
		return undefined;
	}
}
