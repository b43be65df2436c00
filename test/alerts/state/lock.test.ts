import fs from 'node:fs';
import {expect, test} from 'vitest';
import {lockState} from '../../../source/alerts/state/lock.ts';
import {scratch} from '../../helpers/cli.ts';

test('a second claim is refused with the pid until the first is given up, and other files are free', async () => {
	const directory = scratch();
	const unlock = await lockState(`${directory}/a`, expect.unreachable);
	await expect(lockState(`${directory}/a`, expect.unreachable)).rejects.toThrow(`another watch (pid ${process.pid})`);
	(await lockState(`${directory}/b`, expect.unreachable))();
	unlock();
	(await lockState(`${directory}/a`, expect.unreachable))();
	expect(fs.readdirSync(directory)).toEqual([]);
});

test('of claims at the same instant, never more than one holds', async () => {
	const directory = scratch();
	const claims = await Promise.allSettled([1, 2, 3].map(() => lockState(`${directory}/a`, expect.unreachable)));
	const held = claims.filter(claim => claim.status === 'fulfilled');
	expect(held).toHaveLength(1);
	held[0].value();
});

test.runIf(process.platform === 'linux')('works where the path is too long for a socket', async () => {
	const name = `${'d'.repeat(200)}/state`;
	const file = `${scratch({[name]: ''})}/${name}`;
	const unlock = await lockState(file, expect.unreachable);
	await expect(lockState(file, expect.unreachable)).rejects.toThrow('another watch');
	unlock();
});
