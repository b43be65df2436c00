export type BatchOptions = {
	attributes?: number;
	producer?: number;
	epoch?: number;
	time?: number;
	pack?: (records: Buffer) => Buffer;
};

export const int16 = (value: number) => int64(value).subarray(6);
export const int32 = (value: number) => int64(value).subarray(4);
export const string = (value: string) => Buffer.concat([int16(value.length), Buffer.from(value)]);
export const list = (items: Buffer[][]) => Buffer.concat([int32(items.length), ...items.flat()]);

export function int64(value: number) {
	const bytes = Buffer.alloc(8);
	bytes.writeBigInt64BE(BigInt(value));
	return bytes;
}

/** A record batch, with a key on each message, and no checksum. */
export function batchOf(
	first: number,
	values: string[],
	{attributes = 0, producer = -1, epoch = 0, time = 0, pack}: BatchOptions = {},
) {
	const sized = (bytes: Buffer) => Buffer.concat([varint(bytes.length), bytes]);
	const records = Buffer.concat(
		values.map((value, index) => {
			const fields = [int16(0), varint(index), sized(Buffer.from('key')), sized(Buffer.from(value)), varint(0)];
			return sized(Buffer.concat(fields));
		}),
	);
	const header = [
		int32(epoch),
		Buffer.from([2]),
		int32(0),
		int16(attributes),
		int32(values.length - 1),
		int64(time),
		int64(time),
	];
	const body = Buffer.concat([
		...header,
		int64(producer),
		int16(0),
		int32(0),
		int32(values.length),
		pack?.(records) ?? records,
	]);
	return Buffer.concat([int64(first), int32(body.length), body]);
}

function varint(value: number) {
	const bytes = [];
	let rest = value * 2;
	for (; rest >= 0x80; rest >>= 7) {
		bytes.push((rest & 0x7f) | 0x80);
	}

	return Buffer.from([...bytes, rest]);
}
