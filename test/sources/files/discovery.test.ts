import fs from 'node:fs';
import path from 'node:path';
import {expect, test} from 'vitest';
import {scratch} from '../../helpers/cli.ts';
import {append, follow, readAll, runOnce} from './follow.ts';

const id = 'ab12'.repeat(16);
const container = `containers/${id}`;
const pod = 'pods/shop_web-6d4f_0a1b2c3d-0a1b-0a1b-0a1b-0a1b2c3d4e5f/nginx';

test("Docker's files go by the container's name, and what it keeps beside them is left out", async () => {
	const other = 'c'.repeat(64);
	const sink = await readAll(
		scratch({
			[`${container}/${id}-json.log`]: 'log\n',
			[`${container}/config.v2.json`]: '{"Name":"/web"}',
			[`${container}/hosts`]: 'localhost\n',
			[`containers/${other}/${other}-json.log`]: 'nameless\n',
			[`containers/${other}/config.v2.json`]: '{"Name":',
		}),
	);
	expect([...sink.channels.keys()].map(name => [name, sink.lines(name)])).toEqual([
		['web', ['log']],
		['cccccccccccc', ['nameless']],
	]);
});

test("the kubelet's files and their links go by the pod's name, through a restart of the container", async () => {
	const directory = scratch({[`${pod}/0.log`]: 'first run\n', 'containers/.keep': ''});
	fs.symlinkSync(`${directory}/${pod}/0.log`, `${directory}/containers/web-6d4f_shop_nginx-${id}.log`);
	expect([...(await readAll(`${directory}/containers`)).channels.keys()]).toEqual(['shop/web-6d4f/nginx']);

	const sink = await follow(directory);
	append(`${directory}/${pod}/1.log`, 'second run');
	await sink.expectLines(['first run', 'second run']);
	expect([...sink.channels.keys()]).toEqual(['shop/web-6d4f/nginx']);
	const resume = sink.resume();
	await sink.stop();

	append(`${directory}/${pod}/1.log`, 'missed');
	fs.rmSync(`${directory}/${pod}/0.log`);
	const again = await follow(directory, {resume});
	await again.expectLines(['missed']);
	const channel = again.channels.get('shop/web-6d4f/nginx')!;
	await again.until(() => channel.statuses.length > 1 && channel.state === 'reading');
	expect(channel.isClosed).toBe(false);
});

test('a position that was stored under the path goes on under the name', async () => {
	const directory = scratch({[`${pod}/0.log`]: 'old\n'});
	const log = `${directory}/${pod}/0.log`;
	const {savedAt, channels} = await runOnce(directory);
	const {followed, born, landmarks, ...released} = Object.values(channels)[0]![0]!;
	append(log, 'missed');
	const sink = await follow(directory, {resume: {savedAt, channels: {[log]: [released]}}});
	await sink.expectLines(['missed']);
	expect(sink.liveLines('shop/web-6d4f/nginx')).toEqual(['missed']);
});

const clutter = {
	syslog: 'log\n',
	'syslog.1': 'old\n',
	README: 'text\n',
	wtmp: 'login\n',
	core: '\x7fELF\x02\x01\x01\0',
	'journal/0123/system.journal': 'LPKSHHRH',
	'journal/0123/user-1000.journal~': 'LPKSHHRH',
};

test('discovery leaves out what is no log, without a word', async () => {
	const directory = scratch(clutter);
	const sink = await readAll([directory, `${directory}/gone.log`], {discovering: true});
	expect([[...sink.channels.keys()].map(name => path.basename(name)), sink.notices]).toEqual([['syslog'], []]);
});

test('the journal files of a named directory get one notice', async () => {
	const {notices} = await readAll(scratch(clutter));
	expect(notices.filter(notice => notice.includes('journal'))).toEqual([
		expect.stringContaining('journal/0123: skipped'),
	]);
});
