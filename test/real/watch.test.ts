import fs from 'node:fs';
import {expect, test} from 'vitest';
import {jsonLines, scratch, start, until} from '../helpers/cli.ts';
import {startKafka} from './servers/kafka.ts';
import {startSshd} from './servers/sshd.ts';

const error = (text: string) => `${new Date().toISOString()} ERROR ${text}`;

test('after kill -9, watch alerts on what a remote file and a topic got meanwhile, and on nothing older', async () => {
	const [sshd, kafka] = await Promise.all([startSshd(), startKafka()]);
	const home = scratch({'app.log': `${error('old')}\n`});
	const [log, alerts] = [`${home}/app.log`, `${home}/alerts.jsonl`];
	const rule = {name: 'errors', when: 'level>=error', count: 3, within: '10m', notify: ['archive']};
	fs.writeFileSync(`${home}/config.json`, JSON.stringify({subscribers: {archive: {file: alerts}}, alerts: [rule]}));
	await kafka.produce('logs', [error('old')]);
	const sources = ['--ssh-config', sshd.config, `ssh://remote${log}`, kafka.url('logs')];
	const watch = () => start(['watch', '--config', `${home}/config.json`, '--state', `${home}/state`, ...sources]);

	const first = watch();
	await until(
		() => first.stderr.includes('watching 2 sources'),
		() => first.stderr,
	);
	first.child.kill('SIGKILL');
	await first.exited;
	fs.appendFileSync(log, `${error('before the rotation')}\n`);
	fs.renameSync(log, `${log}.1`);
	fs.writeFileSync(log, `${error('after the rotation')}\n`);
	await kafka.produce('logs', [error('in the topic')]);

	const second = watch();
	const alert = await until(
		() => fs.existsSync(alerts) && jsonLines(fs.readFileSync(alerts, 'utf8'))[0],
		() => second.stderr,
	);
	expect(alert.count).toBe(3);
	expect(alert.records.map(({message}: {message: string}) => message).sort()).toEqual([
		'after the rotation',
		'before the rotation',
		'in the topic',
	]);
});
