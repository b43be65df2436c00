import fs from 'node:fs';
import {expect, test} from 'vitest';
import {DEBUG_FILE_LIMIT, debug, setDebugFile} from '../../source/support/debug.ts';
import {keepSecret} from '../../source/support/secrets.ts';
import {scratch} from '../helpers/cli.ts';

test('the debug file holds no secret and no escape, and stays within its limit', () => {
	const file = `${scratch()}/new/debug.log`;
	setDebugFile(file);
	keepSecret('hunter22');
	for (let round = 0; round < 1000; round++) {
		debug('test', `hunter22 smtp://ops:swordfish@mail \x1b[2J ${'x'.repeat(2000)}`);
	}

	const text = fs.readFileSync(file, 'utf8');
	expect(text.length).toBeLessThanOrEqual(DEBUG_FILE_LIMIT);
	expect(text).toMatch(/^.*earlier lines dropped.*\n.*test: \*\*\* smtp:\/\/ops:\*\*\*@mail \\x1b\[2J/);
});
