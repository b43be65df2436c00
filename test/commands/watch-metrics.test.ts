import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import {expect, onTestFinished, test} from 'vitest';
import {errors, line, times} from '../alerts/helpers/lab.ts';
import {closedPort} from '../alerts/helpers/servers.ts';
import {rule, site} from '../alerts/helpers/site.ts';
import {run, scratch, start, until} from '../helpers/cli.ts';

const json = fields => JSON.stringify({time: new Date().toISOString(), level: 'info', ...fields});

/** Scrapes until the page holds `words`, and gives its lines. */
async function scrape(watch: {stderr: string}, words = '') {
	const url = await until(() => /serving (\S+)/.exec(watch.stderr)?.[1]);
	let page = '';
	await until(
		async () => {
			page = await (await fetch(url!)).text();
			return page.includes(words);
		},
		() => page,
	);
	return page.split('\n');
}

test('counts what arrives, and not what the files held at the start', async () => {
	const {append, watch} = await site({
		subscribers: {ops: {webhook: `http://127.0.0.1:${await closedPort()}/`, retryFor: 0}},
		alerts: [rule, {name: 'new', new: true, when: 'old', notify: 'ops'}],
	});
	const running = await watch(['--metrics', ':0', 'missing.log']);
	expect(await scrape(running)).toContain('logvisor_records_total{source="logs/app.log",level="error"} 0');
	append([...errors(6), line('INFO', 'done took=40ms'), line('INFO', 'done took=1.5s')]);
	expect(await scrape(running, 'logvisor_deliveries_dropped_total{subscriber="ops"} 1')).toEqual(
		expect.arrayContaining([
			'logvisor_records_total{source="logs/app.log",level="error"} 6',
			'logvisor_records_total{source="logs/app.log",level="info"} 2',
			'logvisor_rule_matches_total{rule="errors"} 6',
			'logvisor_rule_firing{rule="errors"} 1',
			'logvisor_rule_firing{rule="new"} 0',
			'logvisor_duration_seconds_bucket{le="0.05",source="logs/app.log"} 1',
			'logvisor_duration_seconds_sum{source="logs/app.log"} 1.54',
			'logvisor_source_up{source="logs/app.log"} 1',
			'logvisor_source_up{source="missing.log"} 0',
			'logvisor_source_state{source="missing.log",state="waiting"} 1',
			'logvisor_source_lag_bytes{source="logs/app.log"} 0',
			'logvisor_deliveries_failed_total{subscriber="ops"} 1',
		]),
	);
});

test('metrics of the configuration have bounded labels in which log text stays text, and survive a reload', async () => {
	const logins = {name: 'logins', when: 'login', by: 'user.name', limit: 3};
	const sizes = {name: 'upload_bytes', value: 'size', buckets: [1000, '1MB']};
	const {append, configure, watch} = await site({alerts: [], metrics: [logins, sizes]});
	const running = await watch(['--metrics', ':0']);
	const names = ['a"} 1\nevil_total{x="\\\u001b', ...times(9, n => `user${n}`)];
	append([...names.map(name => json({msg: 'login', user: {name}})), json({size: '2kB'}), json({size: 10})]);
	const expected = [
		'logins_total{user_name="a\\"} 1\\\\x0aevil_total{x=\\"\\\\\\\\x1b"} 1',
		'logins_total{user_name="user1"} 1',
		'logins_total{user_name="(other)"} 7',
		'logvisor_label_overflow_total{metric="logins_total"} 7',
	];
	expect(await scrape(running, 'upload_bytes_count 2')).toEqual(
		expect.arrayContaining([...expected, 'upload_bytes_bucket{le="1000"} 1']),
	);
	configure({alerts: [], metrics: [logins]});
	running.child.kill('SIGHUP');
	await running.said('reloaded');
	const page = await scrape(running);
	expect(page).toEqual(expect.arrayContaining(expected));
	expect(page.join()).not.toContain('upload_bytes_count');
});

test('needs no configuration, and idle clients neither shut others out nor hold up reading', async () => {
	const cwd = scratch({'app.log': ''});
	const watch = start(['watch', '--metrics', ':0', 'app.log'], {cwd});
	await until(() => watch.stderr.includes('watching'));
	const url = new URL(/serving (\S+)/.exec(watch.stderr)![1]);
	const idle = times(40, () => net.connect(Number(url.port), url.hostname).on('error', () => undefined));
	onTestFinished(() => idle.forEach(socket => void socket.destroy()));
	await Promise.all(idle.map(socket => once(socket.resume(), 'connect')));
	await until(() => idle.filter(socket => socket.destroyed).length >= 8);
	fs.appendFileSync(`${cwd}/app.log`, `${errors(3).join('\n')}\n`);
	await scrape(watch, 'level="error"} 3');
	expect(url.hostname).toBe('127.0.0.1');
	expect([(await fetch(url.origin)).status, (await fetch(url, {method: 'POST'})).status]).toEqual([404, 405]);

	const taken = await run(['watch', '--metrics', url.host, 'app.log'], {cwd});
	expect(taken).toMatchObject({code: 1, stderr: expect.stringContaining('address already in use')});
	expect(await run(['watch', '--metrics', 'soon', 'app.log'], {cwd})).toMatchObject({code: 2});
});
