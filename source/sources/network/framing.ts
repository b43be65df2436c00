import type {Stream} from '../types.ts';

const NEWLINE = 10;
const LINE_END = Buffer.from('\n');
const NOTHING = Buffer.alloc(0);
// A count is told from a line that merely starts with a number by the syslog priority after it (RFC 6587).
const COUNTED = /^([1-9]\d{0,8}) <\d{1,3}>/;
const MAYBE_COUNTED = /^[1-9]\d{0,8}(?: (?:<\d{0,3})?)?$/;
const LONGEST_HEADER = 15;

/**
 * Turns one connection's bytes into lines. Its first message decides between newline and octet-counted framing. It
 * holds back only a count's few digits: the engine joins split lines, and cuts those past its limit.
 */
export class Deframer {
	readonly #stream: Pick<Stream, 'write'>;
	#framing: 'unknown' | 'lines' | 'syslog' | 'counted' = 'unknown';
	#held: Buffer = NOTHING;
	/** What is still to come of the current counted message. */
	#left = 0;
	/** Inside a line that has no count, among messages that do. */
	#inLine = false;

	constructor(stream: Pick<Stream, 'write'>) {
		this.#stream = stream;
	}

	/** Whether a counted message is incomplete. */
	get isMidMessage(): boolean {
		return this.#left > 0;
	}

	async write(chunk: Buffer): Promise<void> {
		const bytes = this.#framing === 'lines' || this.#framing === 'syslog' ? chunk : this.#unframe(chunk);
		// Python's handler, for one, ends each message with a NUL instead of a newline.
		const hasNuls = this.#framing === 'syslog' && bytes.includes(0);
		await this.#stream.write(hasNuls ? Buffer.from(bytes.map(byte => byte || NEWLINE)) : bytes);
	}

	async end(): Promise<void> {
		if (this.#held.length > 0) {
			await this.#stream.write(this.#held);
		}
	}

	#unframe(chunk: Buffer): Buffer {
		const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
		const parts: Buffer[] = [];
		this.#held = NOTHING;
		for (let at = 0; at < bytes.length; ) {
			if (this.#left > 0) {
				const part = bytes.subarray(at, at + this.#left);
				at += part.length;
				this.#left -= part.length;
				parts.push(part, this.#left === 0 && part.at(-1) !== NEWLINE ? LINE_END : NOTHING);
			} else if (this.#inLine) {
				const end = bytes.indexOf(NEWLINE, at) + 1;
				parts.push(bytes.subarray(at, end || bytes.length));
				at = end || bytes.length;
				this.#inLine = end === 0;
			} else {
				const header = bytes.toString('latin1', at, at + LONGEST_HEADER);
				const count = COUNTED.exec(header)?.[1];
				if (count !== undefined) {
					this.#framing = 'counted';
					this.#left = Number(count);
					at += count.length + 1;
				} else if (MAYBE_COUNTED.test(header)) {
					this.#held = Buffer.from(bytes.subarray(at));
					break;
				} else if (this.#framing === 'unknown') {
					this.#framing = header.startsWith('<') ? 'syslog' : 'lines';
					return bytes;
				} else {
					this.#inLine = true;
				}
			}
		}

		return Buffer.concat(parts);
	}
}
