import fc from 'fast-check';
import {expect, test} from 'vitest';
import {Line} from '../../source/formats/line.ts';
import {access} from '../../source/formats/named/access/index.ts';
import {scanUsualRequest} from '../../source/formats/named/access/shortcut.ts';
import {Clock} from '../../source/formats/time/clock.ts';

const usual = [
	'192.0.2.1 - ann [02/Jan/2026:03:04:05 +0000] "GET /a/b?c=d HTTP/1.1" 503 17 "-" "curl/8"',
	'2001:db8::1 - - [02/Jan/2026:03:04:05 -0700] "POST / HTTP/2.0" 200',
];

function findings(read, text) {
	const line = new Line(new Clock({timeZone: 'UTC'}));
	line.point(Buffer.from(`${text}\n`, 'latin1'), 0, text.length, false);
	line.clear(0);
	const taken = read(line, 0);
	const {bytes, clock, recent, ...found} = line;
	return taken ? found : undefined;
}

test.each(usual)('the shortcut takes %s', text => {
	expect(findings(scanUsualRequest, text)).toMatchObject({clientStart: 0, time: expect.any(Number)});
});

test('whatever the shortcut takes, the full reader reads in the same way', () => {
	const edit = fc.tuple(fc.nat(90), fc.nat(2), fc.constantFrom('', ...' \t"\\[],-:/?!0Aa\xff', '" 404 ', ' HTTP/1'));
	const damaged = fc
		.tuple(fc.constantFrom(...usual), fc.array(edit, {maxLength: 2}))
		.map(([text, edits]) =>
			edits.reduce((line, [at, cut, put]) => line.slice(0, at) + put + line.slice(at + cut), text),
		)
		.filter(text => /^\d/.test(text));
	const property = fc.property(damaged, text => {
		const quick = findings(scanUsualRequest, text);
		expect(quick).toEqual(quick && findings(access.read, text));
	});
	fc.assert(property, {seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 5000)});
});
