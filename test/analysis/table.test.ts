import fc from 'fast-check';
import {expect, test} from 'vitest';
import {droppedRecords, rowsOf} from '../../source/analysis/table/rows.ts';
import {Table, type TableOptions} from '../../source/analysis/table/table.ts';
import {compileQuery} from '../../source/query/index.ts';
import {accessLine, appLine, batchOf} from '../helpers/logs.ts';

const jsonBatch = (records: object[]) =>
	batchOf(records.map(record => `${JSON.stringify({level: 'info', msg: 'done', ...record})}\n`).join(''));

test('past its bound, each row is exact or says how much it may lack, and no frequent row is lost', () => {
	const key = fc.oneof(fc.nat(3), fc.nat(400)).map(number => `k${number}`);
	const parts = fc.array(fc.array(key, {minLength: 1, maxLength: 60, size: 'max'}), {minLength: 4, maxLength: 16});
	fc.assert(
		fc.property(parts, batches => {
			const options: TableOptions = {by: ['key'], columns: ['count'], mostRows: 20};
			const [table, other] = [new Table(options), new Table(options)];
			for (const [index, keys] of batches.entries()) {
				(index % 2 ? table : other).add(jsonBatch(keys.map(key => ({key}))), 1);
			}

			table.merge(structuredClone(other.save()));
			const all = batches.flat();
			const rows = rowsOf(table, 1);
			expect(rows.length).toBeLessThanOrEqual(20);
			expect(droppedRecords(table, rows) > 0).toBe(table.error > 0);
			for (const name of new Set(all)) {
				const count = all.filter(one => one === name).length;
				const {records = 0, missed = table.error} = rows.find(row => row.id === name) ?? {};
				expect(count).toBeGreaterThanOrEqual(records);
				expect(count).toBeLessThanOrEqual(records + missed);
			}
		}),
		{seed: 4, numRuns: 60},
	);
});

test("a row's query selects exactly the records that it counts", () => {
	const records = ['a', 'A', 'a*', '', undefined, 'a b', '5xx', '503', 'é\n'].flatMap(x => [{x}, {x, y: 1}, {x}]);
	const mixed = [
		accessLine(0, '192.0.2.1', '/Cart/1', 200),
		accessLine(0, '192.0.2.1', '/cart/2', 200),
		appLine(1, 'info', 'Sent 3 mails'),
		appLine(1, 'info', 'sent 4 mails'),
		'{"msg":"Sent 5 mails","route":"/mail"}\n',
	];
	for (const [by, batch, count] of [
		[['x'], jsonBatch(records), 9],
		[['y', 'x', 'source', 'level'], jsonBatch(records), 18],
		[undefined, batchOf(mixed.join('')), 5],
	] as const) {
		const table = new Table({by, columns: ['count']});
		table.add(batch, 1);
		const rows = rowsOf(table, 1);
		const selected = rows.map(row => compileQuery(table.keys.queryOf(row.key)).select(batch).filter(Boolean).length);
		expect(rows).toHaveLength(count);
		expect(selected).toEqual(rows.map(row => row.records));
	}
});

test('tables that are merged equal one that had all the records', () => {
	const records = Array.from({length: 4000}, (_, index) => ({
		x: index % 7 ? index % 3 : undefined,
		n: index * 1.5 - 300,
	}));
	const options = {by: ['x', 'level'], columns: ['count', 'sum(n)', 'min(n)', 'p90(n)', 'distinct(n)']};
	const [whole, merged, other] = [new Table(options), new Table(options), new Table(options)];
	whole.add(jsonBatch(records), 1);
	merged.add(jsonBatch(records.slice(0, 500)), 1);
	other.add(jsonBatch(records.slice(500)), 1);
	merged.merge(structuredClone(other.save()));
	const figures = (table: Table) =>
		rowsOf(table, 1).map(row => [row.key, ...options.columns.map((_, at) => row.value(at))]);
	expect(figures(merged)).toEqual(figures(whole));
});

test('a record that is taken back leaves no row', () => {
	const table = new Table({by: ['x'], columns: ['count']});
	table.add(jsonBatch([{x: 'whole'}, {x: 'hal'}]), 1);
	table.add(jsonBatch([{x: 'hal'}]), -1);
	expect(rowsOf(table, 1).map(row => row.id)).toEqual(['whole']);
});
