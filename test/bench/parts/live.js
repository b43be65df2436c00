import fs from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {lineMaker} from './data.js';
import {flood, Session} from './session.js';
import {directory, quantile} from './setup.js';

const SECONDS = 10;
let marks = 0;

/** Appends a line that is easy to spot, and gives the pattern that finds it. */
export function appendMark(file) {
	const word = `MARK${++marks}X`;
	fs.appendFileSync(file, lineMaker('error')(1, Date.now()).replace(/\] [^\]]*$/, `] ${word}\n`));
	return new RegExp(word);
}

/** Milliseconds until the file's last line is on screen. */
export async function firstPaint(command, file, rounds) {
	const {size} = fs.statSync(file);
	const mark = appendMark(file);
	const times = [];
	for (let round = 0; round < rounds; round++) {
		const session = new Session([...command, file]);
		times.push(await session.until(mark, session.started));
		await session.quit();
	}

	// The log may be kept for another run.
	fs.truncateSync(file, size);
	return quantile(times);
}

/** Follows an Apache error log: first quiet, for the time from append to screen, and then at `rate` lines a second. */
export async function follow(command, rate) {
	const file = `${directory}/live.log`;
	const nextLines = lineMaker('error');
	fs.writeFileSync(file, nextLines(100, Date.now()));
	const first = appendMark(file);
	const session = new Session([...command, file]);
	await session.until(first);
	await sleep(2000);

	const waits = [];
	for (let round = 0; round < 9; round++) {
		const sent = performance.now();
		waits.push(await session.until(appendMark(file), sent));
		await sleep(300 + round * 23);
	}

	const before = {...session.usage, bytes: session.bytes};
	const stop = flood(file, rate, nextLines);
	await sleep(SECONDS * 1000);
	stop();
	const after = {...session.usage, bytes: session.bytes};
	const behind = await session.until(appendMark(file));
	await session.quit();
	return {
		latency: quantile(waits),
		cpu: ((after.cpu - before.cpu) / SECONDS) * 100,
		kilobytes: (after.bytes - before.bytes) / SECONDS / 1024,
		memory: after.peak,
		behind,
	};
}

/** Milliseconds from each of many keys to the screen, for as long as `going` says. */
export async function keyTimes(session, going) {
	const times = [];
	while (going(times.length)) {
		times.push(await session.press('?', times.length % 2 === 0 ? /━ Help/ : /━ 4 Live/));
		await sleep(40 + (times.length % 7) * 5);
	}

	if (times.length % 2 === 1) {
		await session.press('?', /━ 4 Live/);
	}

	return times;
}
