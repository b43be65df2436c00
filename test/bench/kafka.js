// How many records a second one `watch` takes from Kafka, with rules and /metrics on. Needs kcat, whose mock cluster is the broker.
// usage: node test/bench/kafka.js [RECORDS] [RUNS] [CODEC...]
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {setTimeout as sleep} from 'node:timers/promises';
import {fileURLToPath} from 'node:url';

const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const [records = 600_000, runs = 3] = process.argv.slice(2).map(Number);
const codecs = process.argv.length > 4 ? process.argv.slice(4) : ['none', 'lz4', 'zstd'];
const PARTITIONS = 4;
// The mock keeps 5 MB of a partition, so the records wait in rounds that fit.
const ROUND = 60_000;
const config = {
	subscribers: {archive: {file: 'alerts.jsonl'}},
	alerts: [
		{name: 'errors', when: 'level>=error', share: '5%', notify: 'archive'},
		{name: 'new', when: 'level>=error', new: true, notify: 'archive'},
		{name: 'slow', value: 'p95(@duration)', above: '2s', per: '@route', notify: 'archive'},
	],
};

const home = fs.mkdtempSync(path.join(os.tmpdir(), 'logvisor-kafka-'));
const children = [];
process.on('exit', () => {
	for (const child of children) {
		child.kill('SIGKILL');
	}

	fs.rmSync(home, {recursive: true, force: true});
});
for (const signal of ['SIGINT', 'SIGTERM']) {
	process.on(signal, () => process.exit(1));
}

fs.writeFileSync(`${home}/config.json`, JSON.stringify(config));

function launch(program, args) {
	const child = Object.assign(spawn(program, args, {cwd: home}), {said: ''});
	child.stderr.on('data', text => {
		child.said += text;
	});
	children.push(child);
	return child;
}

async function until(condition) {
	for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(20)) {
		const value = await condition();
		if (value) {
			return value;
		}
	}

	throw new Error(`timed out: ${children.map(({said}) => said).join('\n')}`);
}

function cpuSeconds(pid) {
	const fields = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
	return (Number(fields[11]) + Number(fields[12])) / 100;
}

function line(n) {
	const failed = n % 100 === 0;
	return JSON.stringify({
		time: new Date().toISOString(),
		level: failed ? 'error' : 'info',
		msg: failed ? `payment ${n} was declined` : 'request served',
		method: 'GET',
		path: `/api/${['orders', 'cart', 'users', 'search'][n % 4]}/${n}`,
		status: failed ? 502 : 200,
		duration_ms: (n * 37) % 900,
		host: `web${n % 7}`,
	});
}

/** The watch is suspended while each round is produced, so that only its own reading is timed. */
async function measure(brokers, topic, codec) {
	const produce = (lines, partition) =>
		execFileSync('kcat', ['-P', '-b', brokers, '-t', topic, '-p', `${partition}`, '-X', `compression.codec=${codec}`], {
			input: `${lines.join('\n')}\n`,
		});
	produce(['the topic exists'], 0);
	const watch = launch(process.execPath, [
		...[cli, 'watch', '--config', 'config.json', '--state', topic, '--metrics', ':0'],
		...['--group', topic, `kafka://${brokers}/${topic}`],
	]);
	const url = await until(() => /serving (\S+)/.exec(watch.said)?.[1]);
	const counted = async () => {
		const series = (await (await fetch(url)).text()).matchAll(/^logvisor_records_total{.*} (\d+)$/gm);
		return [...series].reduce((sum, [, count]) => sum + Number(count), 0);
	};

	await until(async () => {
		produce(['has it joined the group'], 0);
		return counted();
	});
	await sleep(2000);
	const cpuBefore = cpuSeconds(watch.pid);
	let milliseconds = 0;
	for (let done = 0; done < records; done += ROUND) {
		const share = Math.ceil(Math.min(ROUND, records - done) / PARTITIONS);
		const target = (await counted()) + share * PARTITIONS;
		const lines = Array.from({length: share}, (_, n) => line(done + n));
		watch.kill('SIGSTOP');
		for (let partition = 0; partition < PARTITIONS; partition++) {
			produce(lines, partition);
		}

		const start = performance.now();
		watch.kill('SIGCONT');
		await until(async () => (await counted()) >= target);
		milliseconds += performance.now() - start;
	}

	const cpu = cpuSeconds(watch.pid) - cpuBefore;
	watch.kill();
	await once(watch, 'exit');
	return {rate: Math.round((records * 1000) / milliseconds), cpuRate: Math.round(records / cpu)};
}

const broker = launch('kcat', ['-P', '-b', '127.0.0.1:1', '-X', 'test.mock.num.brokers=3', '-t', 'keep']);
const brokers = await until(() => /replaced with (\S+)\s/.exec(broker.said)?.[1]);
console.log(
	`${records} JSON records of about ${line(1).length} bytes; Node ${process.versions.node}, ${os.cpus().length} cores`,
);
for (const codec of codecs) {
	const results = [];
	for (let run = 0; run < runs; run++) {
		results.push(await measure(brokers, `${codec}-${run}`, codec));
	}

	const median = key => results.map(result => result[key]).sort((a, b) => a - b)[runs >> 1];
	console.log(`${codec}: ${median('rate')} records a second, ${median('cpuRate')} a second of CPU (median of ${runs})`);
}

process.exit();
