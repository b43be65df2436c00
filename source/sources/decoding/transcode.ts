import {UsageError} from '../../support/errors.ts';
import type {Decoder, Emit} from './types.ts';

type TextStream = {write(bytes: Buffer): string; end(): string | undefined};

/** Checks the name given to `--encoding`. */
export async function prepareEncoding(name: string | undefined): Promise<void> {
	if (name !== undefined) {
		await textStream(name);
	}
}

export async function createTranscoder(encoding: string, emit: Emit): Promise<Decoder> {
	const stream = await textStream(encoding);
	const send = async (text: string | undefined): Promise<void> => (text ? emit(Buffer.from(text)) : undefined);
	return {write: bytes => send(stream.write(bytes)), end: () => send(stream.end())};
}

async function textStream(encoding: string): Promise<TextStream> {
	if (/^utf-(?:8|16[lb]e)$/i.test(encoding)) {
		const decoder = new TextDecoder(encoding);
		return {write: bytes => decoder.decode(bytes, {stream: true}), end: () => decoder.decode()};
	}

	const {default: iconv} = await import('iconv-lite');
	// iconv-lite also knows these two, which are no character sets.
	if (/^(?:hex|base64)$/i.test(encoding) || !iconv.encodingExists(encoding)) {
		throw new UsageError(`--encoding: unknown encoding "${encoding}"; try windows-1251, shift_jis, gbk or utf-16le`);
	}

	const decoder = iconv.getDecoder(encoding);
	// Some of its decoders keep the buffer they are given.
	return {write: bytes => decoder.write(Buffer.from(bytes)), end: () => decoder.end()};
}
