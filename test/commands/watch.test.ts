// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the configuration has this syntax of its own
import fs from 'node:fs';
import {expect, test} from 'vitest';
import {errors, line, times} from '../alerts/helpers/lab.ts';
import {httpServer, smtpServer} from '../alerts/helpers/servers.ts';
import {rule, site, text} from '../alerts/helpers/site.ts';
import {run} from '../helpers/cli.ts';

test('the simplest configuration posts one alert, and nothing for what was already there', async () => {
	const {hook, cwd, append, watch} = await site();
	const yaml = `subscribers:
  ops: {webhook: "${hook.url}/hook"}
alerts:
  - {name: errors, when: "level>=error", count: 5, within: 1m, cooldown: 10m, notify: [ops]}
reports:
  - {every: 1h, notify: [ops]}
`;
	fs.writeFileSync(`${cwd}/c.yaml`, yaml);
	const {when, end} = await watch();
	const alerts = () => hook.accepted.filter(({type}) => type !== 'report');
	append(errors(6));
	await when(() => alerts().length);
	expect(await end('SIGTERM')).toMatchObject({code: 0, stdout: ''});
	expect(alerts()).toMatchObject([{rule: 'errors', count: 6, text: expect.stringContaining('6x database is down')}]);
	expect(Object.keys(alerts()[0].records[0])).toEqual(['source', 'time', 'level', 'message', 'fields', 'raw']);
});

test('a storm makes one mail, its end another, and the schedule a report', async () => {
	const {mails, port} = await smtpServer();
	const {append, watch} = await site({
		subscribers: {ops: {email: 'ops@example.com', from: 'logs@example.com', host: '127.0.0.1', port}},
		alerts: [{...rule, within: '3s'}],
		reports: [{every: '2s', notify: 'ops'}],
	});
	const {when} = await watch();
	const bodies = (type: string) => mails.map(({body}) => body).filter(body => body.startsWith(`[${type}]`));
	append(times(100_000, n => line('ERROR', `timeout after ${n} ms`)));
	await when(() => bodies('RESOLVED').length);
	expect(bodies('FIRING')).toEqual([expect.stringContaining('x timeout after <*>')]);
	expect(bodies('RESOLVED')).toEqual([expect.stringContaining('over, after 100,000 records')]);
	const reported = bodies('REPORT').map(body => Number(/Errors: +([\d,]+)/.exec(body)![1].replace(',', '')));
	expect(reported.reduce((sum, count) => sum + count)).toBe(100_000);
});

test('a real 429 is waited out', async () => {
	const hook = await httpServer({status: 429, headers: {'retry-after': '2'}});
	const {append, watch} = await site({subscribers: {ops: {webhook: hook.url}}});
	const {when} = await watch();
	append(errors(5));
	await when(() => hook.accepted.length);
	expect(hook.requests[1].at - hook.requests[0].at).toBeGreaterThan(1950);
});

test('SIGHUP keeps the old configuration when the new is wrong, and takes a right one', async () => {
	const {hook, configure, append, watch} = await site();
	const {child, said, when} = await watch();
	configure({alerts: [{...rule, within: 'soon'}]});
	child.kill('SIGHUP');
	await said('c.yaml:1: alerts[0].within: must be a span');
	append(errors(5));
	await when(() => hook.accepted.length);
	configure({alerts: [rule, {name: 'warnings', when: 'level=warn', notify: 'ops'}]});
	child.kill('SIGHUP');
	await said('reloaded c.yaml: 2 alerts');
	append([...errors(5), line('WARN', 'disk nearly full')]);
	await when(() => hook.accepted.length > 1);
	expect(hook.accepted.map(({rule}) => rule)).toEqual(['errors', 'warnings']);
});

test('its own files in a watched directory are not read back', async () => {
	const {cwd, append, watch} = await site({
		subscribers: {ops: {file: 'logs/alerts.jsonl'}},
		alerts: [{name: 'any', when: 'down or again', cooldown: 0, within: '1s', notify: 'ops'}],
	});
	const {said, end} = await watch();
	append(errors(1));
	await said('[RESOLVED]');
	append([...errors(2, 'again'), line('INFO', 'end')]);
	await said('over, after 2 records');
	await end('SIGTERM');
	const {positions} = JSON.parse(fs.readFileSync(`${cwd}/state.json`, 'utf8')).state;
	expect(Object.keys(positions)).toEqual(['logs/app.log']);
});

test('secrets are in no output, state or debug file, even when the log holds them', async () => {
	const hook = await httpServer();
	hook.answer = {status: 500, body: '{"message":"s3cr3t-token is unknown"}'};
	const {cwd, append, watch} = await site({
		subscribers: {ops: {webhook: `${hook.url}/path-key/\${TOKEN}`}},
		alerts: [
			{...rule, per: 'key'},
			{name: 'new', new: true, notify: 'ops'},
		],
		reports: [{every: '1d', notify: 'ops'}],
	});
	const {said, end} = await watch(['--stop-timeout', '100ms'], {TOKEN: 's3cr3t-token'});
	append(errors(5, 's3cr3t-token was refused key=s3cr3t-token'));
	await said('cannot deliver: HTTP 500');
	const {stderr} = await end('SIGTERM');
	const files = ['state.json', 'debug.log'].map(name => fs.readFileSync(`${cwd}/${name}`, 'utf8'));
	expect(hook.requests[0].url).toBe('/path-key/s3cr3t-token');
	expect(files[0]).toContain('*** was refused');
	expect([stderr, ...files, hook.requests[0].body].join()).not.toMatch(/s3cr3t|path-key/);
});

test('when a pipe ends, its alerts are delivered before the exit, on every run', async () => {
	const {hook, cwd, args} = await site({alerts: [{...rule, cooldown: 0, within: '1ms', resolved: false}]});
	const stdin = text([...times(5, n => line('ERROR', 'old clock', Date.UTC(2017, 0, n + 1))), line('INFO', 'end')]);
	for (const expected of [1, 2]) {
		expect(await run([...args.slice(0, -1), '-'], {cwd, stdin})).toMatchObject({code: 0});
		expect(hook.accepted).toHaveLength(expected);
	}
});

test('watch without anything to do is wrong usage', async () => {
	const {cwd, args} = await site({alerts: []});
	expect(await run(args, {cwd})).toMatchObject({code: 2, stderr: expect.stringContaining('at least one alert')});
	expect(await run(['watch', 'logs'], {cwd})).toMatchObject({code: 2, stderr: expect.stringContaining('--config')});
});

test('a line that is settled half written alerts once its rest makes it an error', async () => {
	const {hook, cwd, watch} = await site({
		alerts: [
			{...rule, count: 1},
			{name: 'any', resolved: false, notify: 'ops'},
		],
	});
	const {when} = await watch();
	fs.appendFileSync(`${cwd}/logs/app.log`, '{"msg":"disk full","lev');
	await when(() => hook.accepted.length);
	fs.appendFileSync(`${cwd}/logs/app.log`, 'el":"error"}\n');
	await when(() => hook.accepted.length > 1);
	expect(hook.accepted).toMatchObject([{rule: 'any'}, {rule: 'errors', count: 1}]);
});

test('a field that no record has is named, with the nearest real one', async () => {
	const {watch} = await site({alerts: [{...rule, per: 'hots'}]}, errors(1000, 'refused host=web1'));
	await (await watch()).said('rule errors: no record has the field "hots"; did you mean "host"?');
});

test('a missing file is told of, and so is its return', async () => {
	const {hook, cwd, watch} = await site({alerts: [{name: 'blind', down: '1s', notify: 'ops'}]});
	const {when} = await watch(['late.log']);
	await when(() => hook.accepted.length);
	fs.writeFileSync(`${cwd}/late.log`, '');
	await when(() => hook.accepted.length > 1);
	expect(hook.accepted).toMatchObject([
		{type: 'firing', value: 'late.log', title: expect.stringContaining('no such file')},
		{type: 'resolved', title: expect.stringContaining('back after')},
	]);
});
