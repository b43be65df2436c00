import fs from 'node:fs';
import {gzipSync} from 'node:zlib';
import {expect, test} from 'vitest';
import {errors, line, times} from '../alerts/helpers/lab.ts';
import {rule, site, text} from '../alerts/helpers/site.ts';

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

test('a directory that is named otherwise after a stop loses nothing, and its old name is no silence', async () => {
	const quiet = {name: 'quiet', silence: '1h', per: 'source', notify: 'ops'};
	const {hook, cwd, args, append, watch} = await site({alerts: [{...rule, per: 'source'}, quiet]});
	const first = await watch();
	append(errors(3));
	await first.when(() => fs.readFileSync(`${cwd}/state.json`, 'utf8').includes('database is down'));
	await first.end('SIGTERM');
	append(errors(2));
	fs.symlinkSync('logs', `${cwd}/link`);
	args.splice(-1, 1, `${cwd}/link`);
	const second = await watch();
	await second.when(() => hook.accepted.length);
	await second.end('SIGTERM');
	expect(hook.accepted).toMatchObject([{value: `${cwd}/link/app.log`, count: 5}]);
	const {rules} = JSON.parse(fs.readFileSync(`${cwd}/state.json`, 'utf8')).state;
	expect(Object.values(rules)[1].detector.map(([source]) => source)).toEqual([`${cwd}/link/app.log`]);
});
