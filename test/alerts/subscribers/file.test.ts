import fs from 'node:fs';
import {expect, test} from 'vitest';
import {jsonLines, scratch} from '../../helpers/cli.ts';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';

const idsIn = (file: string) => jsonLines(fs.readFileSync(file, 'utf8')).map(({id}) => id);

test('rotates by size, keeps the newest copies, and touches nothing else', async () => {
	const directory = scratch({'out/a.jsonl.2025': 'not ours'});
	const maxSize = 2.5 * JSON.stringify(messageOf()).length;
	const {send} = await subscriberOf({file: 'out/a.jsonl', maxSize, keep: 2}, directory);
	for (let id = 1; id <= 9; id++) {
		expect(await send(messageOf(undefined, {id: `id${id}`}))).toBeUndefined();
	}

	expect(fs.readdirSync(`${directory}/out`)).toEqual(['a.jsonl', 'a.jsonl.1', 'a.jsonl.2', 'a.jsonl.2025']);
	const ids = ['.2', '.1', ''].map(suffix => idsIn(`${directory}/out/a.jsonl${suffix}`));
	expect(ids).toEqual([['id5', 'id6'], ['id7', 'id8'], ['id9']]);
	expect(fs.statSync(`${directory}/out/a.jsonl`).mode & 0o777).toBe(0o600);
});

test('removes copies older than maxAge', async () => {
	const directory = scratch({a: '', 'a.1': 'young', 'a.2': 'old'});
	fs.utimesSync(`${directory}/a.2`, 0, 0);
	await (await subscriberOf({file: 'a', maxAge: '30d'}, directory)).send();
	expect(fs.readdirSync(directory)).toEqual(['a', 'a.1']);
});

test('half a line from a crash does not spoil the next', async () => {
	const directory = scratch({a: '{"cut":'});
	await (await subscriberOf({file: 'a'}, directory)).send(messageOf('two\nlines'));
	expect(fs.readFileSync(`${directory}/a`, 'utf8')).toBe(`{"cut":\n${JSON.stringify(messageOf('two\nlines'))}\n`);
});

test('names the file that cannot be written', async () => {
	const directory = scratch({a: ''});
	const fault = await (await subscriberOf({file: 'a/b'}, directory)).send();
	expect(fault?.message).toBe(`${directory}/a/b: not a directory`);
});
