/** What the left button or the wheel did, at a cell counted from 0. */
export type MouseAction = {
	readonly kind: 'press' | 'drag' | 'release' | 'wheel-up' | 'wheel-down';
	readonly column: number;
	readonly row: number;
};

// Buttons, motion while one is held, and the SGR encoding, which has no limit on the column.
export const MOUSE_ON = '\x1b[?1000h\x1b[?1002h\x1b[?1006h';
export const MOUSE_OFF = '\x1b[?1006l\x1b[?1002l\x1b[?1000l';

const MODIFIER_BITS = 4 | 8 | 16;
const X10_OFFSET = 32;
const kinds: Readonly<Record<number, MouseAction['kind']>> = {
	0: 'press',
	3: 'release',
	32: 'drag',
	64: 'wheel-up',
	65: 'wheel-down',
};

/** Reads a report in the SGR encoding, or in the X10 one that older terminals fall back to. */
export function mouseActionOf(sent: string): MouseAction | undefined {
	const sgr = /^\x1b\[<(\d+);(\d+);(\d+)([Mm])$/.exec(sent);
	const x10 = /^\x1b\[M([ -\x7f])([ -\x7f])([ -\x7f])$/.exec(sent);
	const numbers = sgr?.slice(1, 4).map(Number) ?? x10?.slice(1).map(byte => byte.charCodeAt(0) - X10_OFFSET);
	if (numbers === undefined) {
		return undefined;
	}

	const [button, column, row] = numbers as [number, number, number];
	const kind = kinds[button & ~MODIFIER_BITS];
	const isReleased = sgr?.[4] === 'm';
	if (kind === undefined || (isReleased && kind !== 'press')) {
		return undefined;
	}

	return {kind: isReleased ? 'release' : kind, column: column - 1, row: row - 1};
}
