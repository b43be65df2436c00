import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import {expect, test} from 'vitest';
import {scratch} from '../../helpers/cli.ts';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';

test.each(['text', 'list'])(
	'a command written as %s gets the message on stdin, and never as shell words',
	async form => {
		const directory = scratch();
		const message = messageOf(`$(touch ${directory}/x); touch ${directory}/y`);
		const {send} = await subscriberOf({
			command: form === 'text' ? `cat > ${directory}/got` : ['tee', `${directory}/got`],
		});
		expect(await send(message)).toBeUndefined();
		expect(JSON.parse(fs.readFileSync(`${directory}/got`, 'utf8'))).toEqual(message);
		expect(fs.readdirSync(directory)).toEqual(['got']);
	},
);

test('a command need not read its input', async () => {
	expect(await (await subscriberOf({command: 'true'})).send(messageOf('x'.repeat(200_000)))).toBeUndefined();
});

test('a failure is named with its status and last words', async () => {
	const faultOf = async command => (await (await subscriberOf({command})).send())?.message;
	expect(await faultOf('echo one >&2; echo no pager >&2; exit 3')).toBe('exited with status 3: no pager');
	expect(await faultOf(['/no/such/program'])).toBe('cannot run /no/such/program: no such file or directory');
});

test('a command that hangs is ended with all that it started', async () => {
	const directory = scratch();
	// The FIFO reaches its end only when the last process that holds it has gone.
	spawnSync('mkfifo', [`${directory}/held`]);
	const released = fs.promises.readFile(`${directory}/held`, 'utf8');
	const {send} = await subscriberOf({command: `(echo started; sleep 600) > ${directory}/held & wait`, timeout: '2s'});
	expect((await send())?.message).toBe('no answer within 2s');
	expect(await released).toBe('started\n');
});
