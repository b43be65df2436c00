import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import {expect, test} from 'vitest';
import {prepareEncoding} from '../../../source/sources/decoding/index.ts';
import {sniff} from '../../../source/sources/decoding/sniff.ts';
import {until} from '../../helpers/cli.ts';
import {decode, open} from './decode.ts';

const text = '2026-01-02 INFO café 日本語 😀\n'.repeat(80);
const japanese = 'INFO 日本語のログ\n'.repeat(80);
const noise = Buffer.from(fc.sample(fc.nat(255), {seed: 1, numRuns: 4096}));

test.each<[string, Buffer, string, string?]>([
	['UTF-8', Buffer.from(text), text],
	['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le'), text],
	['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16(), text],
	['UTF-16LE without a mark', Buffer.from(text, 'utf16le'), text],
	['UTF-16BE without a mark', Buffer.from(text, 'utf16le').swap16(), text],
	['UTF-16 after a hole', Buffer.concat([Buffer.alloc(5000), Buffer.from(text, 'utf16le')]), text],
	['UTF-32', iconv.encode(text, 'utf-32le', {addBOM: true}), text],
	['gzip', gzipSync(text), text],
	['gzip of several members', Buffer.concat([gzipSync(text), gzipSync(text)]), text + text],
	['gzip with padding', Buffer.concat([gzipSync(text), Buffer.alloc(512)]), text],
	['gzip of gzip of UTF-16', gzipSync(gzipSync(Buffer.from(`\ufeff${text}`, 'utf16le'))), text],
	['Shift JIS', iconv.encode(japanese, 'shift_jis'), japanese, 'shift_jis'],
	['a mark against --encoding', Buffer.from(`\ufeff${text}`, 'utf16le'), text, 'gbk'],
])('%s gives the same text however it is cut', async (_, bytes, expected, encoding) => {
	const chunkings = fc.sample(fc.array(fc.integer({min: 1, max: 300}), {minLength: 1}), {seed: 1, numRuns: 10});
	for (const sizes of [[1], [bytes.length], ...chunkings]) {
		expect(await decode(bytes, sizes, encoding), String(sizes)).toEqual({text: expected, cause: undefined});
	}
});

test.each([
	['504b03040a00', /^zip compression/],
	['04224d186440', /^lz4 compression .* lz4cat$/],
	['4c504b5348485248', /journalctl/],
	['', /^binary data/],
])('data that starts with "%s" is refused by name', async (signature, cause) => {
	const bytes = Buffer.concat([Buffer.from(signature, 'hex'), noise]);
	for (const saved of [bytes, gzipSync(bytes)]) {
		expect(await decode(saved)).toEqual({text: '', cause: expect.stringMatching(cause)});
	}
});

test.each([
	['colour codes', '\x1b[31mERROR\x1b[0m x\n'],
	['Windows-1252', 'caf\xe9 \x93x\x94\n'],
	['a quoted TLS handshake', '192.0.2.1 - - [02/Jan/2026] "\x16\x03\x01\x02\0\x01\0\x01\xfc\x03\x03" 400\n'],
	['a hole left by a crash', `one line\n${'\0'.repeat(500)}another\n`],
	['words like a signature', 'BZh is how it starts\n'],
	['one letter', 'a'],
])('text with %s is text', (_, sample) => {
	expect(sniff(Buffer.from(sample, 'latin1'))).toEqual({kind: 'plain'});
});

test('gzip that is cut off or damaged gives what came before, and the cause', async () => {
	const packed = gzipSync(text);
	expect(await decode(packed.subarray(0, -8))).toEqual({text, cause: 'the gzip data is cut off (truncated)'});
	expect((await decode(Buffer.concat([packed.subarray(0, -8), Buffer.alloc(8)]))).cause).toMatch(/^damaged gzip data/);
	expect((await decode(gzipSync(gzipSync(gzipSync(packed))))).cause).toMatch(/nested more than 3 deep/);
});

test('a first line is not held back, even without its newline', async () => {
	const whole = open();
	await whole.stream.write(Buffer.from('hi\n'));
	expect(whole.channel.streams[0]!.text).toBe('hi\n');

	const unfinished = open();
	await unfinished.stream.write(Buffer.from('hi'));
	await until(() => unfinished.channel.streams[0]!.text === 'hi');
});

test('no bytes make it throw', async () => {
	const openings = fc.constantFrom(
		'',
		'1f8b',
		'1f8b0800',
		'fffe',
		'feff',
		'fffe0000',
		'00000000',
		'28b52ffd',
		'fd377a585a00',
		'425a6839314159265359',
		'5b7b22',
	);
	await fc.assert(
		fc.asyncProperty(openings, fc.uint8Array({maxLength: 2000}), async (opening, rest) => {
			await expect(decode(Buffer.concat([Buffer.from(opening, 'hex'), rest]), [7])).resolves.toHaveProperty('text');
		}),
		{seed: 1, numRuns: 200},
	);
});

test('the name of an encoding is checked', async () => {
	await expect(prepareEncoding('cp866')).resolves.toBeUndefined();
	await expect(prepareEncoding('base64')).rejects.toMatchObject({exitCode: 2});
});
