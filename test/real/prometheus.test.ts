import fs from 'node:fs';
import {expect, test} from 'vitest';
import {scratch, start, until} from '../helpers/cli.ts';
import {startKafka} from './servers/kafka.ts';
import {tool} from './servers/process.ts';
import {startPrometheus} from './servers/prometheus.ts';

const docs = fs.readFileSync(new URL('../../docs/metrics.md', import.meta.url), 'utf8');
const [fleetRules] = [...docs.matchAll(/```yaml\n(groups:.*?)```/gs)].map(([, rules]) => rules);
const errors = (count: number) =>
	Array.from({length: count}, (_, n) => `${new Date().toISOString()} ERROR order ${n} failed took=${n}ms host="a\\b"`);

test('the rule of the docs fires on the errors of two instances together, and counting goes on when one is killed', async () => {
	const kafka = await startKafka();
	await kafka.produce('logs', errors(500));
	const config = {
		subscribers: {archive: {file: 'alerts.jsonl'}},
		alerts: [{name: 'one instance alone', when: 'level>=error', count: 101, within: '5m', notify: 'archive'}],
		metrics: [
			{name: 'shop_failures', when: 'failed', by: ['host', '@template']},
			{name: 'shop_latency', value: '@duration', by: 'level'},
		],
	};
	const instances = [1, 2].map(() =>
		start(['watch', '--config', 'c.yaml', '--metrics', ':0', '--group', 'fleet', kafka.url('logs')], {
			cwd: scratch({'c.yaml': JSON.stringify(config)}),
		}),
	);
	const said = () => instances.map(({stderr}) => stderr).join('\n');
	const wait = condition => until(condition, said, 60_000);
	const urls = await Promise.all(instances.map(one => wait(() => /serving (\S+)/.exec(one.stderr)?.[1])));
	const targets = urls.map(url => new URL(url as string).host);
	const prometheus = await startPrometheus(targets, fleetRules!);
	const counted = (level: string) => prometheus.query(`sum by (instance) (logvisor_records_total{level="${level}"})`);
	const total = async (query: string) => (await prometheus.query(`sum(${query})`))[0];
	const firing = (name: string) => prometheus.query(`ALERTS{alertname="${name}", alertstate="firing"}`);

	// Both have their partitions once both count some of these.
	await wait(async () => {
		await kafka.produce('logs', Array(8).fill('INFO are you there'));
		return (await counted('info')).filter(count => count > 0).length === 2;
	});
	expect([await counted('error'), await firing('FleetErrors')]).toEqual([[0, 0], []]);

	// The mock's topics have four partitions.
	const spread = (count: number) =>
		Promise.all([0, 1, 2, 3].map(partition => kafka.produce('logs', errors(count / 4), '-p', `${partition}`)));
	await spread(160);
	await wait(async () => (await firing('FleetErrors')).length > 0);
	await wait(async () => (await total('logvisor_records_total{level="error"}')) === 160);
	expect(await counted('error')).toEqual([80, 80]);
	expect(await total('logvisor_rule_firing')).toBe(0);
	const page = await (await fetch(urls[0] as string)).text();
	expect(page).toContain('shop_latency_seconds_count{level="error"} 80');
	// It exits with 3 for a breach of the conventions.
	await tool('promtool', ['check', 'metrics'], page);

	const produced = (await kafka.kcat(['-C', '-e', '-q', '-t', 'logs'])).split('\n').length - 1;
	await wait(async () => (await kafka.committed('fleet', 'logs')) === produced);
	instances[0]!.child.kill('SIGKILL');
	await spread(200);
	await wait(async () => (await total('max_over_time(logvisor_records_total{level="error"}[5m])')) >= 360);
	await wait(async () => (await total('logvisor_rule_firing')) === 1);
	expect(await counted('error')).toEqual([280]);
	expect(await prometheus.query('sort(up)')).toEqual([0, 1]);
	expect(await firing('FleetErrors')).toEqual([1]);
	await prometheus.stop();
}, 240_000);
