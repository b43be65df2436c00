import fc from 'fast-check';
import {afterEach, beforeEach, expect, test, vi} from 'vitest';
import {KeyDecoder} from '../../source/terminal/keys.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function decode(...chunks: string[]) {
	const keys: string[] = [];
	const decoder = new KeyDecoder(key => keys.push(key));
	for (const chunk of chunks) {
		decoder.write(chunk);
	}

	vi.runAllTimers();
	return keys;
}

test.each([
	['\x1b[A\x1bOB\x1b[1;5C\x1b[D', ['up', 'down', 'right', 'left']],
	['\x1b[H\x1b[1~\x1bOF\x1b[8~', ['home', 'home', 'end', 'end']],
	['\x1bOP\x1b[[A\x1b[13~\x1bOS\x1b[21~', ['f1', 'f1', 'f3', 'f4', 'f10']],
	['\t\x1b[Z\r\x7f\b\x1b[3~\x03', ['tab', 'shift-tab', 'enter', 'backspace', 'backspace', 'delete', 'ctrl-c']],
	['é日😀 q', ['é', '日', '😀', ' ', 'q']],
	['\x1b\x1bq\x1b', ['escape', 'escape', 'q', 'escape']],
	['a\x1b[0n\x1b[?62;4c\x1b[Ib', ['a', 'b']],
])('decodes %j', (sent, keys) => {
	expect(decode(sent)).toEqual(keys);
});

test('gives the same keys however they are chunked', () => {
	const key = fc.constantFrom('j', '\x1b[A', '\x1b[6~', '\x1bOP', '\x1b[[C', '\x1b[0n', '\t', '\x1b[1;2B');
	fc.assert(
		fc.property(fc.array(key), fc.nat(), (keys, cut) => {
			const sent = keys.join('');
			const at = cut % (sent.length + 1);
			expect(decode(sent.slice(0, at), sent.slice(at))).toEqual(keys.flatMap(one => decode(one)));
		}),
		{seed: 1},
	);
});
