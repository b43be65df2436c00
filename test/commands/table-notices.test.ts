import {expect, test} from 'vitest';
import {run, scratch} from '../helpers/cli.ts';

test("a table's rows of totals get one notice, from a file and from a pipe", async () => {
	const text = `time,level,message,took\n${'2026-01-02 03:04:05,info,saved,7\nTotal,,,7\n'.repeat(3)}`;
	const cwd = scratch({'export.csv': text});
	for (const {stdout, stderr} of [await run(['print', 'export.csv'], {cwd}), await run(['print'], {stdin: text})]) {
		expect(stdout.trim().split('\n')).toHaveLength(3);
		expect(stderr.match(/a row of totals was left out/g)).toHaveLength(1);
	}
});
