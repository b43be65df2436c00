import fc from 'fast-check';
import {expect, test} from 'vitest';
import {
	clipLine,
	lineWidth,
	paint,
	type ScreenLine,
	span,
	spread,
	themeOf,
	wrapLine,
} from '../../source/terminal/line.ts';

const look = themeOf({colour: true, unicode: true});
const textOf = (line: ScreenLine) => line.map(({text}) => text).join('');

test('spells out whatever could steer a terminal', () => {
	expect(span('a\x1b]0;x\x07\x9b2J\u202eb\n').text).toBe(String.raw`a\x1b]0;x\x07\x9b2J\u202eb\x0a`);
});

test('measures wide characters, combining marks and tabs', () => {
	expect(['日本', 'e\u0301', '😀', 'a\tb'].map(text => span(text).width)).toEqual([4, 1, 2, 5]);
});

test('never cuts a wide character in half', () => {
	expect(textOf(clipLine([span('日本語')], 4, look.glyphs))).toBe('日 …');
});

test('keeps the columns without Unicode, and uses no colour without colour', () => {
	const plain = themeOf({colour: false, unicode: false});
	expect(paint([span('日é|', 'warn'), span('x', 'error')], plain)).toBe('???|\x1b[1mx\x1b[0m');
});

test('wraps between words', () => {
	expect(wrapLine([span('one two three')], 9, 2).map(textOf)).toEqual(['one two ', '  three']);
});

test('any text wraps without loss, and spreads to the exact width', () => {
	const text = fc
		.array(fc.constantFrom('a', 'word ', '日', '😀', 'e\u0301', '\t', '\x1b', ' '))
		.map(parts => parts.join(''));
	fc.assert(
		fc.property(fc.array(text), fc.integer({min: 2, max: 30}), (texts, width) => {
			const line = texts.map(one => span(one));
			const rows = wrapLine(line, width, 0);
			expect(rows.map(textOf).join('')).toBe(textOf(line));
			expect(Math.max(...rows.map(lineWidth))).toBeLessThanOrEqual(width);
			expect(span(textOf(spread(line, [span('x')], width, look.glyphs))).width).toBe(width);
		}),
		{seed: 3},
	);
});
