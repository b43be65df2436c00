// Questions about any field: beside DuckDB, in other layouts, and on screen.
import assert from 'node:assert/strict';
import {fileURLToPath} from 'node:url';
import {race} from './batch.js';
import {keyTimes} from './live.js';
import {atMost, dropLog, logOf, MILLION, megabytes, reportOf, seconds, under} from './rows.js';
import {keyRow, openCounted} from './screen.js';
import {logvisor, printRow, quantile} from './setup.js';

export const LINES = 5 * MILLION;
export const MOST_MEGABYTES = 150;
const ROUNDS = 3;
// The two times are close, and three runs of each would leave the ratio to chance.
const LAYOUT_ROUNDS = 9;

/** DuckDB is told the types of the fields, which spares it sampling the file. */
function duckdb(query) {
	const log = `read_ndjson('${logOf('varied-json', LINES)}', columns = {host: 'varchar', duration_ms: 'double'})`;
	return {command: [process.execPath, fileURLToPath(new URL('duckdb.js', import.meta.url)), query.replace('LOG', log)]};
}

function tableOf(layout, by, duration) {
	return {
		command: [...logvisor, 'table', '--json', '--by', by, '--show', `count,p95(${duration})`, logOf(layout, LINES)],
		check: output => JSON.parse(output).rows.reduce((sum, {count}) => sum + count, 0) === LINES,
	};
}

/** Each answer is checked against DuckDB's. */
const questions = [
	{
		work: 'count and p95 by a JSON field',
		most: 1,
		ours: () => tableOf('varied-json', 'host', 'duration_ms'),
		query: 'select host, count(*), quantile_disc(duration_ms, 0.95) from LOG group by host',
		compare({rows}, expected) {
			for (const [host, count, p95] of expected) {
				const row = rows.find(({by}) => (by.host ?? null) === host);
				assert.equal(row.count, Number(count));
				assert.ok(Math.abs(row['p95(duration_ms)'] / p95 - 1) <= 0.01, `p95 of ${host}`);
			}
		},
	},
	{
		work: '`report --top host`',
		most: 1.25,
		ours: () => reportOf('varied-json', LINES, '--top', 'host'),
		query: 'select host, count(*) from LOG where host is not null group by host order by 2 desc, 1 limit 10',
		compare({top}, expected) {
			assert.deepEqual(
				top.host,
				expected.map(([value, count]) => ({value, count: Number(count)})),
			);
		},
	},
	{
		work: "`report --filter 'duration_ms>100'`",
		most: 1.25,
		ours: () => reportOf('varied-json', LINES, '--filter', 'duration_ms>100'),
		query: 'select count(*) from LOG where duration_ms > 100',
		compare: ({records}, [[count]]) => assert.equal(records, Number(count)),
	},
];

export async function fields() {
	const peaks = [];
	for (const {work, most, ours, query, compare} of questions) {
		const [own, peer] = await race(ROUNDS, ours(), duckdb(query));
		compare(JSON.parse(own.stdout), JSON.parse(peer.stdout));
		atMost(`${work}, 5,000,000 lines, against DuckDB`, most, own.seconds, peer.seconds, seconds);
		peaks.push(own.peak);
	}

	under('the same three: most memory', MOST_MEGABYTES, Math.max(...peaks), megabytes);
}

export async function layouts() {
	const peaks = [];
	for (const [layout, name, by] of [
		['timed-access', 'access', '@route'],
		['varied-logfmt', 'logfmt', 'host'],
		['timed-log4j', 'log4j', 'host'],
	]) {
		const [table, report] = await race(LAYOUT_ROUNDS, tableOf(layout, by, '@duration'), reportOf(layout, LINES));
		const work = `count and p95 by \`${by}\`, 5,000,000 ${name} lines, against a plain \`report\``;
		atMost(work, 1.5, table.seconds, report.seconds, seconds);
		peaks.push(table.peak);
		dropLog(layout, LINES);
	}

	under('the same three: most memory', MOST_MEGABYTES, Math.max(...peaks), megabytes);
}

export async function fieldsOnScreen() {
	const [report] = await race(ROUNDS, reportOf('varied-json', LINES, '--filter', 'duration_ms>100'));
	const session = await openCounted(logOf('varied-json', LINES));
	const clear = () => session.press('\x1b', /^(?![\s\S]*FILTER)/);
	const waits = [];
	const keyWaits = [];
	for (let round = 0; round < ROUNDS; round++) {
		waits.push((await session.press('fduration_ms>100\r', /FILTER.*Esc clears/)) / 1000);
		await clear();
		await session.press('fduration_ms>100\r', /so far/);
		keyWaits.push(...(await keyTimes(session, () => session.screen.includes('so far'))));
		await clear();
	}

	atMost('the numeric filter on screen, against its `report`', 1.5, quantile(waits), report.seconds, seconds);
	keyRow('that filter', keyWaits);
	printRow(true, 'the monitor after six such filters: memory', megabytes(session.usage.peak), '', '', 'none');
	await session.quit();
}
