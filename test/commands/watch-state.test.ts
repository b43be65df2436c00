import fs from 'node:fs';
import {expect, test} from 'vitest';
import {errors} from '../alerts/helpers/lab.ts';
import {httpServer} from '../alerts/helpers/servers.ts';
import {rule, site} from '../alerts/helpers/site.ts';
import {run} from '../helpers/cli.ts';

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

test('ids stay unique across runs when the state cannot be saved', async () => {
	const {hook, cwd, args} = await site({alerts: [{...rule, when: 'failed', count: 1, resolved: false}]});
	const pipe = (stdin: string) => run([...args.slice(0, -1), '-'], {cwd, stdin});
	await pipe('all is well\n');
	fs.mkdirSync(`${cwd}/state.json.new`);
	await pipe('backup failed\n');
	await pipe('backup failed\n');
	expect(new Set(hook.accepted.map(({id}) => id)).size).toBe(2);
});
