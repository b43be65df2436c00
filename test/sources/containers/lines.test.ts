import {expect, test} from 'vitest';
import {LineParser} from '../../../source/sources/containers/lines.ts';

test("Docker's and Podman's times become one form, and the client's complaint is no line", () => {
	const parser = new LineParser();
	const lines = [
		...parser.push('2026-01-02T03:04:05.000000006Z one\n2026-01-02T04:04:05.5+01:'),
		...parser.push('00 two\nerror from daemon in stream\n2026-01-02T03:04:06Z no newline'),
		...parser.end(),
	];
	expect(lines).toEqual([
		{stamp: '2026-01-02T03:04:05.000000006Z', text: 'one'},
		{stamp: '2026-01-02T03:04:05.500000000Z', text: 'two'},
		{stamp: '2026-01-02T03:04:06.000000000Z', text: 'no newline'},
	]);
	expect(parser.complaint).toBe('error from daemon in stream');
});
