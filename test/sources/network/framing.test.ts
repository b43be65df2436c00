import fc from 'fast-check';
import {expect, test} from 'vitest';
import {Deframer} from '../../../source/sources/network/framing.ts';
import {joinMessages, markLaterLines} from '../../../source/sources/network/messages.ts';

async function deframe(input: string, cuts: number[] = []) {
	const bytes = Buffer.from(input);
	const parts: Buffer[] = [];
	const deframer = new Deframer({
		write: async part => void parts.push(Buffer.from(part)),
		writeMessages: async messages => void parts.push(joinMessages(messages.map(markLaterLines))),
	});
	const places = [0, ...cuts.map(cut => cut % (bytes.length + 1)).sort((a, b) => a - b)];
	for (const [index, place] of places.entries()) {
		await deframer.write(bytes.subarray(place, places[index + 1]));
	}

	await deframer.end();
	return Buffer.concat(parts).toString();
}

const counted = (message: string) => `${Buffer.byteLength(message)} ${message}`;
const cuts = fc.array(fc.nat());

test('counted messages become records, however the bytes are cut', async () => {
	const body = fc.string({unit: fc.constantFrom('a', 'é', '\n', '7', ' ', '<', '>')});
	const messages = fc.array(body.map(text => `<13>${text}`));
	const property = fc.asyncProperty(messages, cuts, async (sent, places) => {
		const lines = sent.map(message => `${message.replace(/\n+$/, '').replaceAll('\n', '\n\t')}\n`);
		expect(await deframe(sent.map(counted).join(''), places)).toBe(lines.join(''));
	});
	await fc.assert(property, {seed: 1});
});

test.each(['404 not found\n5 <13>a\n', '12 <b>bold</b>\n', '2026-01-02 started\n', '<13>plain syslog\n', '42'])(
	'%j is plain lines, however the bytes are cut',
	async input => {
		const property = fc.asyncProperty(cuts, async places => (await deframe(input, places)) === input);
		await fc.assert(property, {seed: 1, numRuns: 30});
	},
);

test('syslog messages may end with a NUL', async () => {
	expect(await deframe('<11>app: one\0<14>app: two\0', [15])).toBe('<11>app: one\n<14>app: two\n');
});

test('a syslog message that ends with a NUL keeps its later lines', async () => {
	expect(await deframe('<11>app: one\nKeyError\0<14>app: two\n\0')).toBe('<11>app: one\n\tKeyError\n<14>app: two\n');
});

test.each(['{"a":1}\0{"a":2}\0', 'ERROR one\0INFO two\0'])(
	'%j is two lines, however the bytes are cut',
	async input => {
		const property = fc.asyncProperty(
			cuts,
			async places => (await deframe(input, places)) === input.replaceAll('\0', '\n'),
		);
		await fc.assert(property, {seed: 1, numRuns: 30});
	},
);

test('the NULs of UTF-16 are left to the decoder', async () => {
	expect(await deframe('o\0k\0\n\0', [1])).toBe('o\0k\0\n\0');
});

test('a line among counted messages spoils nothing', async () => {
	expect(await deframe(`${counted('<1>a')}stray\n${counted('<2>b')}`)).toBe('<1>a\nstray\n<2>b\n');
});
