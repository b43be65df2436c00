// Measures logvisor beside lnav, jq and grep, in one run. Name sections to run only those: report, start, live, keys.
import {execSync} from 'node:child_process';
import fs from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {race} from './parts/batch.js';
import {lineMaker, writeLog} from './parts/data.js';
import {firstPaint, follow, keyTimes} from './parts/live.js';
import {flood, Session} from './parts/session.js';
import {directory, logvisor, printHeading, printRow, quantile, withAlerts} from './parts/setup.js';

const MILLION = 1_000_000;
const monitor = [...logvisor, ...withAlerts];
const seconds = value => `${value.toFixed(2)} s`;
const ms = value => `${Math.round(value)} ms`;
const megabytes = value => `${Math.round(value)} MB`;
const times = value => `${value.toFixed(2)}x`;

function logOf(layout, lines = MILLION) {
	const file = `${directory}/${layout}-${lines}.log`;
	return fs.existsSync(file) ? file : writeLog(file, layout, lines);
}

function reportOf(layout, lines = MILLION, ...flags) {
	return {
		command: [...logvisor, 'report', '--json', ...flags, logOf(layout, lines)],
		check: output => JSON.parse(output).read === lines,
	};
}

/** A row whose target is that ours is at most `most` times theirs. */
function atMost(work, most, ours, theirs, format) {
	printRow(ours <= most * theirs, work, format(ours), format(theirs), times(ours / theirs), `at most ${most}x`);
}

async function report() {
	for (const [layout, name, least] of [
		['access', 'Apache access', 2],
		['error', 'Apache error', 1.5],
		['log4j', 'log4j', 1.5],
		['json', 'JSON', 3],
	]) {
		const peer = layout === 'json' ? ['jq', '-r', '.level'] : ['lnav', '-n', '-q'];
		const [ours, theirs] = await race(5, reportOf(layout), {command: [...peer, logOf(layout)], discard: true});
		const ratio = theirs.seconds / ours.seconds;
		const work = `\`report --json\`, 1,000,000 ${name} lines, against \`${peer.join(' ')}\``;
		printRow(
			ratio >= least,
			work,
			seconds(ours.seconds),
			seconds(theirs.seconds),
			`${times(ratio)} as fast`,
			`at least ${least}x`,
		);
	}

	const grep = {command: ['grep', '-c', 'Upstream', logOf('error')]};
	const [filtered, grepped] = await race(5, reportOf('error', MILLION, '--filter', 'Upstream'), grep);
	atMost(
		'`report --filter` of text, 1,000,000 lines, against `grep -c`',
		5,
		filtered.seconds,
		grepped.seconds,
		seconds,
	);

	const session = await openCounted(logOf('error'));
	const onScreen = [];
	for (let round = 0; round < 5; round++) {
		onScreen.push((await session.press('fUpstream\r', /FILTER.*Esc clears/)) / 1000);
		await session.press('\x1b', /^(?![\s\S]*FILTER)/);
	}

	await session.quit();
	atMost('the same filter on screen', 5, quantile(onScreen), grepped.seconds, seconds);

	const [small, large] = await race(3, reportOf('access'), reportOf('access', 10 * MILLION));
	atMost('`report`, 10,000,000 lines against 1,000,000: time', 11, large.seconds, small.seconds, seconds);
	atMost('the same: memory', 1.25, large.peak, small.peak, megabytes);
}

async function start() {
	const [small, large] = [logOf('error'), logOf('error', 10 * MILLION)];
	const theirs = await firstPaint(['lnav'], small, 5);
	atMost('last line on screen, 1,000,000 lines', 0.4, await firstPaint(monitor, small, 5), theirs, ms);
	atMost("the same at 10,000,000, against lnav's 1,000,000", 0.4, await firstPaint(monitor, large, 5), theirs, ms);

	const runs = [];
	for (const file of [large, small]) {
		const session = await openCounted(file);
		runs.push({seconds: (performance.now() - session.started) / 1000, peak: session.usage.peak});
		await session.quit();
	}

	atMost('the monitor counts 10,000,000 lines, against 1,000,000: time', 11, runs[0].seconds, runs[1].seconds, seconds);
	atMost('the same: memory', 1.25, runs[0].peak, runs[1].peak, megabytes);
}

async function live() {
	const rates = [0, 10, 1000, 100_000];
	const runs = [];
	for (const rate of rates) {
		const pairs = [];
		// At this rate both take so little that one run's CPU time is mostly noise.
		for (let round = 0; round < (rate === 1000 ? 3 : 1); round++) {
			pairs.push([await follow(monitor, rate), await follow(['lnav'], rate)]);
		}

		runs.push(pairs);
	}

	const both = (index, name) => [0, 1].map(side => quantile(runs[index].map(pair => pair[side][name])));
	const at = index => `${rates[index].toLocaleString('en-US')} lines/s`;
	const latencies = [0, 1].map(side => quantile(runs.flat().map(pair => pair[side].latency)));
	atMost('append to screen, quiet log', 0.25, ...latencies, ms);
	for (const [index, most] of [
		[0, 1],
		[2, 2],
		[3, 0.5],
	]) {
		atMost(`CPU at ${at(index)}`, most, ...both(index, 'cpu'), value => `${value.toFixed(1)}%`);
	}

	printRow(both(3, 'behind')[0] < 1000, `behind at the end of ${at(3)}`, ...both(3, 'behind').map(ms), '', 'under 1 s');
	for (const index of [1, 2, 3]) {
		atMost(`to the terminal at ${at(index)}`, 1, ...both(index, 'kilobytes'), value => `${value.toFixed(1)} KB/s`);
	}

	for (const index of [0, 3]) {
		printRow(
			both(index, 'memory')[0] < 150,
			`peak memory at ${at(index)}`,
			...both(index, 'memory').map(megabytes),
			'',
			'under 150 MB',
		);
	}
}

async function keys() {
	const row = (during, samples) => {
		const slow = quantile(samples, 0.95);
		printRow(
			slow < 50,
			`key to screen during ${during}, 95th percentile of ${samples.length}`,
			ms(slow),
			'',
			'',
			'under 50 ms',
		);
	};

	const file = writeLog(`${directory}/keys.log`, 'error', 100);
	const flooded = await openCounted(file);
	const stop = flood(file, 100_000, lineMaker('error'));
	await sleep(1000);
	row('a flood', await keyTimes(flooded, count => count < 100));
	stop();
	await flooded.quit();

	const session = new Session([...monitor, logOf('error', 10 * MILLION)]);
	await session.until(/\] +\d+%/);
	row('a backlog count', await keyTimes(session, () => /\] +\d+%/.test(session.screen.split('\n')[0])));
	await session.press('fUpstream\r', /so far/);
	row('a filter', await keyTimes(session, () => session.screen.includes('so far')));
	await session.quit();
}

async function openCounted(file) {
	const session = new Session([...monitor, file]);
	await session.until(/ [1-9][\d,]* records +[\d,]+\/s/);
	return session;
}

const sections = {report, start, live, keys};
try {
	console.log(execSync('lnav -V && jq --version', {encoding: 'utf8', stdio: 'pipe'}).trim().replace('\n', ', '));
} catch {
	console.error('The benchmark needs lnav and jq: apt-get install lnav jq');
	process.exit(1);
}

printHeading('Work', 'logvisor', 'Against', 'Ratio', 'Target');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections)) {
	await sections[name]();
}

process.exit();
