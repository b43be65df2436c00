import {openDecoded} from '../../../source/sources/decoding/index.ts';
import {type FakeOptions, FakeSink} from '../../helpers/fake-sink.ts';

export function open(encoding?: string, options?: FakeOptions) {
	const channel = new FakeSink(options).channel('input');
	return {channel, stream: openDecoded(channel, {live: true}, {encoding})};
}

/** Writes the bytes in pieces of these sizes, in turn. */
export async function decode(bytes: Buffer, sizes = [bytes.length], encoding?: string) {
	const {channel, stream} = open(encoding);
	for (let at = 0, turn = 0; at < bytes.length; turn++) {
		const chunk = Buffer.from(bytes.subarray(at, at + sizes[turn % sizes.length]!));
		at += chunk.length;
		await stream.write(chunk);
		// Sources reuse their buffers.
		chunk.fill(0x21);
	}

	await stream.end();
	return {text: channel.streams[0]!.text.replace(/^\0+/, ''), cause: channel.cause};
}
