import fs from 'node:fs';
import {expect, test} from 'vitest';
import {jsonLines, start, until} from '../../helpers/cli.ts';
import {releasedSite} from '../helpers/released.ts';

// Each folder is what a release left behind in /srv/shop, with one alert undelivered. They must never be changed.
test.each(['version-1'])('a state of %s opens whole', async folder => {
	const cwd = releasedSite(folder);
	const lines = ['Disk 5 is full', 'Disk 6 is full', 'Disk 7 is full', 'The fan has stopped'];
	fs.appendFileSync(`${cwd}/logs/app.log`, lines.map(line => `2026-01-02T03:05:00Z ERROR ${line}\n`).join(''));

	const watch = start(['watch', '--config', 'config.yaml', '--state', 'state', 'logs'], {cwd});
	const sent = () => jsonLines(fs.readFileSync(`${cwd}/out/sent.jsonl`, 'utf8'));
	await until(
		() => sent().length >= 2,
		() => watch.stderr,
	);
	watch.child.kill('SIGTERM');
	await watch.exited;
	expect(watch.stderr).not.toMatch(/set aside|missed/);
	expect(sent()).toMatchObject([
		{rule: 'errors', id: '652e8489368f5f70', count: 3},
		{rule: 'new', groups: [{template: 'The fan has stopped', count: 1}]},
	]);
});
