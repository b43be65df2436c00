import {type Key, keyOf} from './key-names.ts';
import {type MouseAction, mouseActionOf} from './mouse.ts';

export type {Key};

export type InputListeners = {
	/** Pasted text, as it came: it may hold line ends and control characters. */
	readonly onPaste?: (text: string) => void;
	readonly onMouse?: (action: MouseAction) => void;
};

// Long enough for the rest of a sequence that the network has split, and too short to feel.
const ESCAPE_WAIT_MS = 25;
const SEQUENCE_WAIT_MS = 2000;
const LONGEST_SEQUENCE = 4096;
const LONGEST_PASTE = 64 * 1024;
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';

const wholeSequence = anyOf(
	// The Linux console's function keys, an X10 mouse report, and rxvt's keys with Shift.
	/\x1b\[\[./,
	/\x1b\[M.../,
	/\x1b\[\d+\$/,
	// CSI and SS3.
	/\x1b\[(?![[M])[0-?]*[ -/]*[@-~]/,
	/\x1bO[\d;]*[@-~]/,
	// OSC, DCS and the other strings, in which terminals reply.
	/\x1b[\]PX^_][^\x00-\x1f]*(?:\x07|\x1b\\)/,
);
const sequenceStart = anyOf(
	/\x1b\[M.{0,2}/,
	/\x1b\[(?:\[|[0-?]*[ -/]*)/,
	/\x1bO[\d;]*/,
	/\x1b[\]PX^_][^\x00-\x1f]*(?:\x1b$)?/,
);
// Elsewhere these are two keys that arrived together.
const withAlt = /^(?:rxvt|linux)/.test(process.env.TERM ?? '') ? /\x1b\t|\x1b(?=\x1b[[O])/y : undefined;
const character = /\r\n|./suy;

/** Turns what a terminal sends into keys, however it is chunked. A sequence that is no key is dropped whole. */
export class KeyDecoder {
	readonly #onKey: (key: Key) => void;
	readonly #listeners: InputListeners;
	/** The start of a sequence whose rest has not come yet. */
	#held = '';
	/** What has been pasted so far, during a paste. */
	#pasted: string | undefined;
	#lastEscape = Number.NEGATIVE_INFINITY;
	#timer: NodeJS.Timeout | undefined;

	constructor(onKey: (key: Key) => void, listeners: InputListeners = {}) {
		this.#onKey = onKey;
		this.#listeners = listeners;
	}

	write(chunk: string): void {
		clearTimeout(this.#timer);
		const text = (this.#continuesEscape(chunk) ? '\x1b' : this.#held) + chunk;
		this.#held = '';
		this.#lastEscape = Number.NEGATIVE_INFINITY;
		for (let at = 0; at < text.length; ) {
			at = this.#pasted === undefined ? this.#readToken(text, at) : this.#readPaste(text, at);
		}

		if (this.#held !== '' || this.#pasted !== undefined) {
			this.#timer = setTimeout(() => this.#giveUp(), this.#holdsEscapeKey ? ESCAPE_WAIT_MS : SEQUENCE_WAIT_MS);
		}
	}

	get #holdsEscapeKey(): boolean {
		return this.#held === '\x1b' && this.#pasted === undefined;
	}

	/** A slow link can deliver `[0n` well after its ESC. Nobody types that in one chunk. */
	#continuesEscape(chunk: string): boolean {
		const isRecent = Date.now() - this.#lastEscape < SEQUENCE_WAIT_MS;
		return isRecent && /^[[O]/.test(chunk) && matchAt(wholeSequence, `\x1b${chunk}`, 0) !== undefined;
	}

	#readToken(text: string, at: number): number {
		if (text[at] !== '\x1b') {
			return at + this.#emit(matchAt(character, text, at)!);
		}

		const whole = matchAt(wholeSequence, text, at);
		if (whole !== undefined) {
			return at + this.#emit(whole);
		}

		const alt = withAlt && matchAt(withAlt, text, at);
		if (alt !== undefined) {
			return at + (alt === '\x1b' ? 1 : this.#emit(alt));
		}

		const start = matchAt(sequenceStart, text, at) ?? '\x1b';
		if (at + start.length === text.length) {
			this.#held = start.length > LONGEST_SEQUENCE ? start.slice(0, 2) : start;
		} else if (start === '\x1b') {
			this.#emit(start);
		}

		return at + start.length;
	}

	#readPaste(text: string, at: number): number {
		const end = text.indexOf(PASTE_END, at);
		// The end of the text may be the start of the closing marker.
		const stop = end >= 0 ? end : Math.max(at, text.length - PASTE_END.length);
		this.#pasted = (this.#pasted + text.slice(at, stop)).slice(0, LONGEST_PASTE);
		if (end < 0) {
			this.#held = text.slice(stop);
			return text.length;
		}

		this.#endPaste();
		return end + PASTE_END.length;
	}

	#endPaste(): void {
		const text = this.#pasted + this.#held;
		this.#pasted = undefined;
		this.#listeners.onPaste?.(text);
	}

	#giveUp(): void {
		if (this.#pasted !== undefined) {
			this.#endPaste();
		} else if (this.#holdsEscapeKey) {
			this.#lastEscape = Date.now();
			this.#emit(this.#held);
		}

		this.#held = '';
	}

	/** Acts on one character or whole sequence, and gives its length. */
	#emit(sent: string): number {
		const action = mouseActionOf(sent);
		const key = keyOf(sent);
		if (sent === PASTE_START) {
			this.#pasted = '';
		} else if (action) {
			this.#listeners.onMouse?.(action);
		} else if (key) {
			this.#onKey(key);
		}

		return sent.length;
	}
}

export function isCharacter(key: Key): boolean {
	return [...key].length === 1;
}

function anyOf(...patterns: readonly RegExp[]): RegExp {
	return new RegExp(patterns.map(({source}) => source).join('|'), 'sy');
}

function matchAt(sticky: RegExp, text: string, at: number): string | undefined {
	sticky.lastIndex = at;
	return sticky.exec(text)?.[0];
}
