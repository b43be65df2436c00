/** One printable character, or a name such as `up`, `enter`, `f3` or `ctrl-c`. */
export type Key = string;

// Long enough for the rest of a sequence that the network has split, and too short to feel.
const ESCAPE_WAIT_MS = 25;
const SEQUENCE_WAIT_MS = 500;

const controls: Readonly<Record<string, Key>> = {
	'\r': 'enter',
	'\n': 'enter',
	'\r\n': 'enter',
	'\t': 'tab',
	'\b': 'backspace',
	'\x7f': 'backspace',
	'\x1b': 'escape',
};

/** By what follows `ESC [` or `ESC O`, without modifiers: xterm's, rxvt's and the Linux console's spellings. */
const sequences: Readonly<Record<string, Key>> = Object.fromEntries(
	Object.entries({
		up: 'A',
		down: 'B',
		right: 'C',
		left: 'D',
		home: 'H 1~ 7~',
		end: 'F 4~ 8~',
		delete: '3~',
		'page-up': '5~',
		'page-down': '6~',
		'shift-tab': 'Z',
		enter: 'M',
		f1: 'P 11~ [A',
		f3: 'R 13~ [C',
		f4: 'S 14~ [D',
		f10: '21~',
	}).flatMap(([key, spellings]) => spellings.split(' ').map(spelling => [spelling, key])),
);

const token = /\x1b\[\[[A-E]|\x1b\[[0-?]{0,32}[ -/]?[@-~]|\x1bO[A-Z]|\r\n|./gsu;
const unfinished = /\x1b(?:O|\[\[?[0-?]{0,32})?$/;

/** Turns what a terminal sends into keys, however it is chunked. Sequences that are no key are dropped. */
export class KeyDecoder {
	readonly #onKey: (key: Key) => void;
	#held = '';
	#timer: NodeJS.Timeout | undefined;

	constructor(onKey: (key: Key) => void) {
		this.#onKey = onKey;
	}

	write(chunk: string): void {
		clearTimeout(this.#timer);
		const text = this.#held + chunk;
		this.#held = unfinished.exec(text)?.[0] ?? '';
		if (this.#held !== '') {
			const wait = this.#held === '\x1b' ? ESCAPE_WAIT_MS : SEQUENCE_WAIT_MS;
			this.#timer = setTimeout(() => this.#release(), wait);
		}

		this.#decode(text.slice(0, text.length - this.#held.length));
	}

	#release(): void {
		const text = this.#held;
		this.#held = '';
		this.#decode(text);
	}

	#decode(text: string): void {
		for (const [sent] of text.matchAll(token)) {
			const key = keyOf(sent);
			if (key) {
				this.#onKey(key);
			}
		}
	}
}

export function isCharacter(key: Key): boolean {
	return [...key].length === 1;
}

function keyOf(sent: string): Key | undefined {
	if (controls[sent]) {
		return controls[sent];
	}

	if (sent.startsWith('\x1b')) {
		return sequences[sent.slice(2).replace(/^1;\d+(?=[A-Z])|;\d+/, '')];
	}

	return sent < ' ' ? `ctrl-${String.fromCharCode(sent.charCodeAt(0) + 96)}` : sent;
}
