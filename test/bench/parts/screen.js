import {setTimeout as sleep} from 'node:timers/promises';
import {lineMaker, writeLog} from './data.js';
import {firstPaint, follow, keyTimes} from './live.js';
import {atMost, logOf, MILLION, megabytes, ms, seconds, under} from './rows.js';
import {flood, Session} from './session.js';
import {directory, logvisor, printRow, quantile, withAlerts} from './setup.js';

const monitor = [...logvisor, ...withAlerts];

export async function start() {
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

export async function live() {
	const rates = [0, 10, 1000, 100_000];
	const runs = [];
	for (const rate of rates) {
		const pairs = [];
		// At this rate both take so little that one run's CPU time is mostly noise.
		for (let round = 0; round < (rate === 1000 ? 5 : 1); round++) {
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

export async function keys() {
	const file = writeLog(`${directory}/keys.log`, 'error', 100);
	const flooded = await openCounted(file);
	const stop = flood(file, 100_000, lineMaker('error'));
	await sleep(1000);
	keyRow('a flood', await keyTimes(flooded, count => count < 100));
	stop();
	await flooded.quit();

	const session = new Session([...monitor, logOf('error', 10 * MILLION)]);
	await session.until(/\] +\d+%/);
	keyRow('a backlog count', await keyTimes(session, () => /\] +\d+%/.test(session.screen.split('\n')[0])));
	await session.press('fUpstream\r', /so far/);
	keyRow('a filter', await keyTimes(session, () => session.screen.includes('so far')));
	await session.quit();
}

export function keyRow(during, samples) {
	under(`key to screen during ${during}, 95th percentile of ${samples.length}`, 50, quantile(samples, 0.95), ms);
}

export async function openCounted(file) {
	const session = new Session([...monitor, file]);
	await session.until(/ [1-9][\d,]* records +[\d,]+\/s/);
	return session;
}
