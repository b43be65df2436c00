// Searching and printing, beside ripgrep and jq.
import assert from 'node:assert/strict';
import {race} from './batch.js';
import {timeOfLine} from './data.js';
import {LINES, MOST_MEGABYTES} from './fields.js';
import {atMost, logOf, megabytes, reportOf, seconds, under} from './rows.js';
import {logvisor} from './setup.js';

const TEN_MINUTES = 600_000;

export async function search() {
	const file = logOf('varied-json', LINES);
	const [printed, found] = await race(
		5,
		{command: [...logvisor, 'print', '--filter', 'Ledger', file]},
		{command: ['rg', 'Ledger', file]},
	);
	assert.equal(printed.stdout, found.stdout);
	atMost('`print --filter` of rare text, 5,000,000 lines, against ripgrep', 4, printed.seconds, found.seconds, seconds);

	const peaks = [printed.peak];
	for (const [kind, regex] of [
		['a regex', 'timed out after \\d{4} ms'],
		['a regex that has no fixed text', '\\d[a-f]{6}\\d'],
	]) {
		const [report, count] = await race(3, reportOf('varied-json', LINES, '--filter', `/${regex}/`), {
			command: ['rg', '-c', '-i', regex, file],
		});
		assert.equal(JSON.parse(report.stdout).records, Number(count.stdout));
		atMost(`\`report\` with ${kind}, against \`rg -c\``, 4, report.seconds, count.seconds, seconds);
		peaks.push(report.peak);
	}

	under('the same three: most memory', MOST_MEGABYTES, Math.max(...peaks), megabytes);
}

export async function print() {
	const file = logOf('varied-json', LINES);
	const [json, jq] = await race(
		1,
		{command: [...logvisor, 'print', '--json', file], discard: true},
		{command: ['jq', '-c', '.', file], discard: true},
	);
	atMost('`print --json`, 5,000,000 lines, against `jq -c .`', 0.5, json.seconds, jq.seconds, seconds);

	const [small, large] = await race(5, lastTenMinutesOf(LINES / 10), lastTenMinutesOf(LINES));
	const work = 'the last ten minutes by `print --since`, 5,000,000 lines against 500,000';
	atMost(work, 1.3, large.seconds, small.seconds, seconds);
	under('the same two: most memory', MOST_MEGABYTES, Math.max(json.peak, large.peak), megabytes);
}

function lastTenMinutesOf(lines) {
	const since = new Date(timeOfLine(lines) - TEN_MINUTES).toISOString();
	return {
		command: [...logvisor, 'print', '--since', since, logOf('varied-json', lines)],
		check: output => JSON.parse(output.split('\n', 1)[0]).time === since,
	};
}
