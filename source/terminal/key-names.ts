/** One printable character, or a name such as `up`, `enter`, `f3` or `ctrl-c`. */
export type Key = string;

const controls: Readonly<Record<string, Key>> = {
	'\r': 'enter',
	'\n': 'enter',
	'\r\n': 'enter',
	'\t': 'tab',
	'\b': 'backspace',
	'\x7f': 'backspace',
	'\x1b': 'escape',
	// The Linux console's spelling.
	'\x1b\t': 'shift-tab',
};

/** By what follows `ESC [` or `ESC O`, without modifiers: xterm's, rxvt's and the Linux console's spellings. */
const sequences: Readonly<Record<string, Key>> = Object.fromEntries(
	Object.entries({
		up: 'A a',
		down: 'B b',
		right: 'C c',
		left: 'D d',
		home: 'H 1~ 7~',
		end: 'F 4~ 8~',
		delete: '3~',
		'page-up': '5~',
		'page-down': '6~',
		'shift-tab': 'Z',
		enter: 'M',
		f1: 'P 11~ [A',
		f2: 'Q 12~ [B',
		f3: 'R 13~ [C',
		f4: 'S 14~ [D',
		f5: '15~ [E',
		f6: '17~',
		f7: '18~',
		f8: '19~',
		f9: '20~',
		f10: '21~',
	}).flatMap(([key, spellings]) => spellings.split(' ').map(spelling => [spelling, key])),
);

/** The key that a character or a whole escape sequence stands for, if any. */
export function keyOf(sent: string): Key | undefined {
	if (controls[sent]) {
		return controls[sent];
	}

	if (sent.startsWith('\x1b')) {
		return /^\x1b[[O]/.test(sent) ? sequences[withoutModifiers(sent.slice(2))] : undefined;
	}

	return sent < ' ' ? `ctrl-${String.fromCharCode(sent.charCodeAt(0) + 96)}` : sent;
}

/** xterm adds a number for Shift and Ctrl, as in `1;5A` and `5;2~`. rxvt changes the `~` to `$`, `^` or `@`. */
function withoutModifiers(sequence: string): string {
	return sequence.replace(/^1;\d+(?=[A-Z]$)/, '').replace(/^(\d+)(?:;\d+~|[$^@])$/, '$1~');
}
