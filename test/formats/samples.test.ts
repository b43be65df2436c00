import {describe, expect, test} from 'vitest';
import {formats} from '../../source/formats/list.ts';
import {layoutFormats} from '../../source/formats/named/layout-list.ts';
import {wrappers} from '../../source/formats/wrappers/index.ts';
import {read, readerFor} from './read.ts';

describe.each([...formats, ...layoutFormats, ...wrappers])('$name', ({name, fields, samples}) => {
	test('has samples', () => {
		expect(samples.length).toBeGreaterThan(0);
	});

	test.each(samples)('reads $text', ({text, ...expected}) => {
		for (const format of [undefined, name]) {
			const records = read(`${text}\n`, {format});
			expect(records).toMatchObject([{...expected, raw: text, body: [], format: name, cut: false}]);
			expect(records[0].fields).toEqual(expected.fields);
		}

		expect(readerFor(Buffer.from(`${text}\n`)).format).toBe(name);
	});

	// JSON and the like give no fields of their own.
	if (fields.length > 0) {
		test('declares the fields that its samples show', () => {
			const shown = samples.flatMap(({text, fields: found}) =>
				Object.keys(found).filter(key => !text.includes(`${key.split('.').at(-1)}=`) && !text.includes(`"${key}":`)),
			);
			expect(fields).toEqual(expect.arrayContaining(shown));
		});
	}
});
