// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the configuration has this syntax of its own
import fs from 'node:fs';
import {gzipSync} from 'node:zlib';
import {expect, test} from 'vitest';
import {errors, line, times} from '../alerts/helpers/lab.ts';
import {httpServer, smtpServer} from '../alerts/helpers/servers.ts';
import {run, scratch, start, until} from '../helpers/cli.ts';

const text = (lines: string[]) => `${lines.join('\n')}\n`;
const rule = {name: 'errors', when: 'level>=error', count: 5, within: '1m', notify: ['ops']};

/** A directory of logs, a webhook, and a configuration for both. */
async function site(settings = {}, history = errors(50, 'an old error')) {
	const hook = await httpServer();
	const cwd = scratch({'logs/app.log': text(history)});
	const configure = changes =>
		fs.writeFileSync(
			`${cwd}/c.yaml`,
			JSON.stringify({subscribers: {ops: {webhook: hook.url}}, alerts: [rule], ...changes}),
		);
	configure(settings);
	const args = ['watch', '--config', 'c.yaml', '--state', 'state.json', '--debug-file', 'debug.log', 'logs'];
	return {
		hook,
		cwd,
		args,
		configure,
		append: (lines: string[], name = 'app.log') => fs.appendFileSync(`${cwd}/logs/${name}`, text(lines)),
		async watch(more: string[] = [], env = {}) {
			const watch = start([...args, ...more], {cwd, env});
			const when = condition => until(condition, () => watch.stderr);
			const said = (words: string) => when(() => watch.stderr.includes(words));
			const end = (signal: NodeJS.Signals) => watch.child.kill(signal) && watch.exited;
			await said('watching');
			return Object.assign(watch, {when, said, end});
		},
	};
}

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

test.each(['nothing', 'rename', 'gzip', 'copytruncate'])(
	'after kill -9, what arrived meanwhile counts exactly once (rotation: %s)',
	async rotation => {
		const {hook, cwd, append, watch} = await site();
		const log = `${cwd}/logs/app.log`;
		const first = await watch();
		append(errors(2, 'before the kill'));
		await first.end('SIGKILL');
		append(errors(3, 'before the rotation'));
		if (rotation === 'copytruncate') {
			fs.copyFileSync(log, `${log}.1`);
			fs.truncateSync(log);
		} else if (rotation === 'gzip') {
			fs.writeFileSync(`${log}.1.gz`, gzipSync(fs.readFileSync(log)));
			fs.rmSync(log);
		} else if (rotation === 'rename') {
			fs.renameSync(log, `${log}.1`);
		}

		append(errors(4, 'after it all'));
		append(errors(1, 'in a new file'), 'other.log');
		const second = await watch();
		await second.when(() => hook.accepted.length);
		await second.end('SIGTERM');
		await (await watch()).end('SIGTERM');
		expect(hook.accepted).toMatchObject([{count: 10}]);
		expect(fs.readdirSync(cwd)).toEqual(['c.yaml', 'debug.log', 'logs', 'state.json']);
	},
);

test('what a source holds when it is added at a restart fires nothing', async () => {
	const {hook, cwd, watch} = await site();
	await (await watch()).end('SIGTERM');
	fs.writeFileSync(`${cwd}/added.log`, text(errors(50, 'history')));
	const second = await watch(['added.log']);
	fs.appendFileSync(`${cwd}/added.log`, text(errors(6, 'news')));
	await second.when(() => hook.accepted.length);
	expect(hook.accepted).toMatchObject([{count: 6}]);
});

test('an alert that was on its way at the kill is sent again with the same id', async () => {
	const {hook, append, watch} = await site();
	hook.answer = 'hang';
	const first = await watch();
	append(errors(5));
	await first.when(() => hook.requests.length);
	await first.end('SIGKILL');
	hook.answer = 200;
	const second = await watch();
	await second.when(() => hook.accepted.length);
	await second.end('SIGTERM');
	expect(hook.accepted).toEqual([hook.requests[0].json]);
});

test('a trickle in two files during a stop is no storm', async () => {
	const {hook, append, watch} = await site();
	append(errors(1), 'other.log');
	await (await watch()).end('SIGTERM');
	for (const name of ['app.log', 'other.log']) {
		append(
			times(3000, n => line('ERROR', 'now and then', Date.now() - (3000 - n) * 61_000)),
			name,
		);
	}

	await (await watch()).end('SIGTERM');
	expect(hook.requests).toEqual([]);
});

test('templates are learnt from what the files hold, and kept', async () => {
	const history = [line('ERROR', 'a rare old error'), ...times(20_000, n => line('INFO', `request ${n} served`))];
	const {hook, append, watch} = await site({alerts: [{name: 'new', new: true, cooldown: 0, notify: 'ops'}]}, history);
	for (const news of ['disk is full', 'the certificate has expired']) {
		const {when, end} = await watch();
		const before = hook.accepted.length;
		append([...errors(1, 'a rare old error'), ...errors(1, 'disk is full'), ...errors(1, news)]);
		await when(() => hook.accepted.length > before);
		await end('SIGTERM');
		expect(hook.accepted.slice(before)).toMatchObject([{groups: [{template: news}]}]);
	}
});

test('a second watch on the same state is refused with the pid of the first', async () => {
	const {cwd, args, watch} = await site();
	const first = await watch();
	const second = await run(args, {cwd});
	expect(second).toMatchObject({code: 1, stderr: expect.stringContaining(`another watch (pid ${first.child.pid})`)});
});

test('damaged state is set aside, and watching goes on', async () => {
	const {hook, cwd, append, watch} = await site();
	fs.writeFileSync(`${cwd}/state.json`, '{"version":1,"chec');
	const {stderr, when} = await watch();
	expect(stderr).toMatch(/state is damaged.*set aside/);
	append(errors(5));
	expect(await when(() => hook.accepted[0])).toMatchObject({count: 5});
});

test('alerts still go out when the state cannot be saved', async () => {
	const {hook, cwd, append, watch} = await site();
	fs.mkdirSync(`${cwd}/state.json.new`);
	const {when, end} = await watch();
	append(errors(5));
	await when(() => hook.accepted.length);
	const {code, stderr} = await end('SIGTERM');
	expect([code, stderr.match(/cannot save the state/g)?.length]).toEqual([1, 1]);
});

test('SIGTERM delivers what it can, ends by the deadline, and keeps the rest for the next start', async () => {
	const [quick, slow] = [await httpServer(), await httpServer()];
	slow.answer = 'hang';
	const {append, watch} = await site({
		subscribers: {slow: {webhook: slow.url, timeout: '1h'}, quick: {webhook: quick.url}},
		alerts: [{...rule, notify: ['slow', 'quick']}],
	});
	await (await watch()).end('SIGKILL');
	append(errors(9));
	const result = await (await watch(['--stop-timeout', '2s'])).end('SIGTERM');
	expect(result).toMatchObject({code: 0, stderr: expect.stringContaining('1 undelivered message kept')});
	expect(quick.accepted).toHaveLength(1);
	slow.answer = 200;
	await (await watch()).end('SIGTERM');
	expect(slow.accepted).toEqual(quick.accepted);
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
