import {expect, test} from 'vitest';
import {ownFileTest} from '../../source/commands/own-files.ts';
import {scratch} from '../helpers/cli.ts';

test.each([
	['app', true],
	['app.1', true],
	['app.2.gz', true],
	['app-20260102', true],
	['app.new', true],
	['app.damaged-20260102T030405678Z', true],
	['app.log', false],
	['app-2.log', false],
	['app.log.1', false],
	['apple', false],
	['app.d/web.log', false],
])('having written app, is %s its own? %s', (name, expected) => {
	const directory = scratch();
	const written = [];
	const isOwn = ownFileTest(written);
	written.push(`${directory}/app`);
	expect(isOwn(`${directory}/${name}`)).toBe(expected);
});
