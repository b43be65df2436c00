import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import {expect, test} from 'vitest';
import {loadZstd} from '../../../source/sources/decoding/zstd.ts';
import {batchesOf} from '../../../source/sources/kafka/batches.ts';
import {BATCH_LIMIT, decompress} from '../../../source/sources/kafka/codecs.ts';
import {numbered} from '../../helpers/streams.ts';
import {batchOf, int32} from './wire.ts';

const [GZIP, SNAPPY, LZ4, ZSTD] = [1, 2, 3, 4];
const ZSTD_HEADER = Buffer.from('28b52ffd0038', 'hex');

function valuesOf(batches: Buffer[], aborted: {producer: string; from: number}[] = []) {
	return [...batchesOf({batches: Buffer.concat(batches), aborted})].flatMap(({messages}) =>
		messages.map(({value}) => String(value)),
	);
}

await loadZstd();

function zstdBlock(type: number, size: number, content: Buffer, isLast: boolean) {
	return Buffer.concat([
		int32((size << 3) | (type << 1) | Number(isLast))
			.reverse()
			.subarray(0, 3),
		content,
	]);
}

function javaSnappy(bytes: Buffer) {
	const blocks = [bytes.subarray(0, 100), bytes.subarray(100)].map(part => snappy.compress(part));
	const header = [Buffer.from('\x82SNAPPY\0', 'latin1'), int32(1), int32(1)];
	return Buffer.concat([...header, ...blocks.flatMap(block => [int32(block.length), block])]);
}

const packers: [string, number, (bytes: Buffer) => Buffer][] = [
	['gzip', GZIP, gzipSync],
	['bare snappy', SNAPPY, bytes => snappy.compress(bytes)],
	["Java's snappy", SNAPPY, javaSnappy],
	['lz4', LZ4, bytes => Buffer.from(lz4.compress(bytes))],
	['zstd', ZSTD, bytes => Buffer.concat([ZSTD_HEADER, zstdBlock(0, bytes.length, bytes, true)])],
];

test.each(packers)('%s is unpacked', (_, attributes, pack) => {
	expect(valuesOf([batchOf(5, numbered(0, 500), {attributes, pack})])).toEqual(numbered(0, 500));
});

test.each(packers)('no damage to %s makes it throw', (_, attributes, pack) => {
	const whole = batchOf(0, numbered(0, 50), {attributes, pack});
	const property = fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
		expect(() => valuesOf([Buffer.from(whole).fill(byte, at, at + 1)])).not.toThrow();
	});
	fc.assert(property, {seed: 1});
});

test('lz4 with a stated size and block checksums, whose second block refers to the first', () => {
	const blocks = ['0400008061626364', '00000000', '05000000', '0004001021', '00000000', '00000000'];
	expect(String(decompress(LZ4, Buffer.from(`04224d185840090000000000000000${blocks.join('')}`, 'hex')))).toBe(
		'abcdabcd!',
	);
});

test('a batch that expands past the limit is refused', () => {
	const run = zstdBlock(1, 2 ** 17, Buffer.from('x'), false);
	expect(() => decompress(ZSTD, Buffer.concat([ZSTD_HEADER, ...Array(10_000).fill(run)]))).toThrow('64 MiB');
	expect(() => decompress(GZIP, gzipSync(Buffer.alloc(BATCH_LIMIT + 1), {level: 1}))).toThrow('64 MiB');
});

test('a batch that is cut off is left for the next fetch', () => {
	expect(valuesOf([batchOf(0, ['a']), batchOf(1, ['b']).subarray(0, -1)])).toEqual(['a']);
});

test('an aborted transaction and the markers are hidden', () => {
	const [data, marker] = [0x10, 0x30];
	const batches = [
		batchOf(0, ['aborted'], {attributes: data, producer: 1}),
		batchOf(1, ['of another'], {attributes: data, producer: 2}),
		batchOf(2, ['marker'], {attributes: marker, producer: 1}),
		batchOf(3, ['committed'], {attributes: data, producer: 1}),
	];
	expect(valuesOf(batches, [{producer: '0000000000000001', from: 0}])).toEqual(['of another', 'committed']);
});
