import fc from 'fast-check';
import {expect, test} from 'vitest';
import {FrameWriter} from '../../source/terminal/frame.ts';
import {clipLine, paint, span, themeOf} from '../../source/terminal/line.ts';
import {cellsAfter, drawn} from '../helpers/cells.ts';

const [COLUMNS, ROWS] = [40, 10];
const look = themeOf({colour: true, unicode: true});
const numbered = (from: number, count: number) =>
	Array.from({length: count}, (_, row) => `line ${from + row} of a rather long log`);

test('writes nothing when nothing has changed', () => {
	const writer = new FrameWriter();
	writer.update(numbered(0, 5));
	expect(writer.update(numbered(0, 5))).toBe('');
});

test('scrolls rows that have moved instead of writing them again', () => {
	const writer = new FrameWriter();
	writer.update(['header', ...numbered(0, 8), 'footer']);
	expect(writer.update(['header', ...numbered(1, 8), 'footer']).match(/line \d/g)).toEqual(['line 8']);
	expect(writer.update(['header', ...numbered(-1, 8), 'footer']).match(/line -?\d/g)).toEqual(['line -1', 'line 0']);
});

test('writes only the words that differ', () => {
	const writer = new FrameWriter();
	writer.update(['logvisor  access.log   1204 records   FOLLOWING']);
	expect(writer.update(['logvisor  access.log   1205 records   FOLLOWING'])).toBe('\x1b[1;24H1205');
});

test('any run of frames leaves the terminal showing the last', async () => {
	const text = fc.constantFrom('request done ', 'x', '1,204 ', '            ', '日本語', 'e\u0301', '▁▂▃', 'records');
	const part = fc.tuple(text, fc.constantFrom('plain', 'plain', 'error', 'selected', 'faint'));
	const row = fc.array(part, {maxLength: 7}).map(parts =>
		paint(
			clipLine(
				parts.map(([words, role]) => span(words, role)),
				COLUMNS,
				look.glyphs,
			),
			look,
		),
	);
	const edit = fc.record({remove: fc.nat(ROWS - 1), insert: fc.nat(ROWS - 1), row});
	const first = fc.array(row, {minLength: ROWS, maxLength: ROWS});
	await fc.assert(
		fc.asyncProperty(first, fc.array(fc.array(edit, {maxLength: 4}), {maxLength: 6}), async (rows, frames) => {
			const writer = new FrameWriter();
			let output = `junk\r\nfrom before${writer.update(rows)}`;
			for (const edits of frames) {
				for (const {remove, insert, row} of edits) {
					rows = rows.toSpliced(remove, 1).toSpliced(insert, 0, row);
				}

				output += writer.update(rows);
			}

			expect(output).not.toContain('\x1b[2J');
			expect(await cellsAfter(output, COLUMNS, ROWS)).toEqual(await cellsAfter(drawn(rows.join('\n')), COLUMNS, ROWS));
		}),
		{seed: 2, numRuns: 200},
	);
});
