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
	['\x1b[a\x1bOb\x1b[7$\x1b[8^\x1b[5@\x1b[12~', ['up', 'down', 'home', 'end', 'page-up', 'f2']],
	['\x1b[[B\x1b[[E\x1b[17~\x1bOQ\x1b[15;2~', ['f2', 'f5', 'f6', 'f2', 'f5']],
	['\x1b[2$q\x1b[23$\x1bOq\x1bO2S\x1b[G\x1b[?1;2$y', ['q']],
	['\x1b]11;rgb:ffff/ffff/ffff\x07a\x1bP>|tmux 3.3q\x1b\\b\x1b_Gq\x1b\\', ['a', 'b']],
	[`\x1b[${'1;'.repeat(200)}qa`, ['a']],
	['\x1b[M"qqa\x1b[1;2\x03', ['a', 'ctrl-c']],
	['\x1b[1;', []],
])('decodes %j', (sent, keys) => {
	expect(decode(sent)).toEqual(keys);
});

test('gives the same keys however they are chunked', () => {
	const key = fc.constantFrom(
		'j',
		'\x1b[A',
		'\x1b[6~',
		'\x1bOP',
		'\x1b[[C',
		'\x1b[0n',
		'\t',
		'\x1b[1;2B',
		'\x1b[7$',
		'\x1b]0;q\x1b\\',
		'\x1b[200~q\x1b[201~',
		'\x1b[<0;1;1M',
	);
	fc.assert(
		fc.property(fc.array(key), fc.nat(), (keys, cut) => {
			const sent = keys.join('');
			const at = cut % (sent.length + 1);
			expect(decode(sent.slice(0, at), sent.slice(at))).toEqual(keys.flatMap(one => decode(one)));
		}),
		{seed: 1},
	);
});

function events(...chunks: (string | number)[]) {
	const seen: unknown[] = [];
	const decoder = new KeyDecoder(key => seen.push(key), {
		onPaste: paste => seen.push({paste}),
		onMouse: ({kind, column, row}) => seen.push([kind, column, row]),
	});
	for (const chunk of chunks) {
		typeof chunk === 'number' ? vi.advanceTimersByTime(chunk) : decoder.write(chunk);
	}

	vi.runAllTimers();
	return seen;
}

test('a paste is one text, however it is chunked', () => {
	const sent = 'a\x1b[200~quit\r\x1b[Anow\x1b[201~b';
	expect(events(...sent)).toEqual(['a', {paste: 'quit\r\x1b[Anow'}, 'b']);
	expect(events(sent)).toEqual(events(...sent));
});

test('a paste that is huge, or never closed, neither runs as keys nor keeps the keyboard', () => {
	expect(events(`\x1b[200~${'q'.repeat(1e6)}\x1b[201~j`)).toEqual([{paste: 'q'.repeat(65_536)}, 'j']);
	expect(events('\x1b[200~sql query failed', 3000, 'j')).toEqual([{paste: 'sql query failed'}, 'j']);
});

test('the late rest of a sequence is not typed', () => {
	expect(events('\x1b[0', 900, 'n')).toEqual([]);
	expect(events('\x1b', 900, '[0n')).toEqual(['escape']);
	expect(events('\x1b', 900, '[')).toEqual(['escape', '[']);
});

test('reads the left button and the wheel', () => {
	expect(events('\x1b[<0;300;2M\x1b[<32;5;2M\x1b[<0;5;2m\x1b[<2;1;1M\x1b[<2;1;1m\x1b[<69;1;1M\x1b[M`!"')).toEqual([
		['press', 299, 1],
		['drag', 4, 1],
		['release', 4, 1],
		['wheel-down', 0, 0],
		['wheel-up', 0, 1],
	]);
});
