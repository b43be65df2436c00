import fc from 'fast-check';
import {expect, test} from 'vitest';
import {Column} from '../../source/records/columns/column.ts';
import {ABSENT, Dictionary, OVERFLOW} from '../../source/records/columns/dictionary.ts';

const settings = {seed: 1, numRuns: 200};
const valuesOf = (...units: string[]) =>
	fc.array(fc.option(fc.string({unit: fc.constantFrom(...units)}), {nil: undefined}), {maxLength: 200, size: 'max'});

test('a column reads numbers as parseFloat does', () => {
	const property = fc.property(valuesOf(...'0179.-+e é', 'ms', '123456789', 'Infinity'), values => {
		const numbers = Column.of(values).numbers().subarray(0, values.length);
		expect([...numbers]).toEqual(values.map(value => Number.parseFloat(value ?? '')));
	});
	fc.assert(property, settings);
});

test('a dictionary gives equal values one id, and different ones different ids', () => {
	const property = fc.property(valuesOf('a', 'é', '\0', 'abcd'), values => {
		const dictionary = new Dictionary();
		const ids = [...dictionary.ids(Column.of(values)).subarray(0, values.length)];
		expect(ids.map(id => (id === ABSENT ? undefined : dictionary.text(id)))).toEqual(values);
		expect(dictionary.size).toBe(new Set(values.filter(value => value !== undefined)).size);
	});
	fc.assert(property, settings);
});

test('a full dictionary still knows its values', () => {
	const ids = new Dictionary(2).ids(Column.of(['a', 'b', 'c', 'a']));
	expect([...ids.subarray(0, 4)]).toEqual([0, 1, OVERFLOW, 0]);
});
