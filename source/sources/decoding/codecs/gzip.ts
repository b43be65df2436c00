import {codeOf} from '../../../support/errors.ts';
import type {Codec, Decoder, Emit, ReadPacked} from '../types.ts';
import {cutOff, damaged} from './faults.ts';

// A merge keeps every gzip file open at once, so only the first few get large buffers.
const MOST_LARGE = 16;
const START_SIZE = 2048;
let open = 0;

export const gzip: Codec = {decode: createGunzip, unpackStart};

/** Unpacks only as fast as `emit` takes it, so a file that expands a thousandfold needs no more memory. */
async function createGunzip(emit: Emit): Promise<Decoder> {
	const zlib = await import('node:zlib');
	const gunzip = zlib.createGunzip({chunkSize: (open++ < MOST_LARGE ? 128 : 8) * 1024});
	let fault: Error | undefined;
	let wake = (): void => undefined;
	gunzip.on('readable', () => wake());
	gunzip.on('error', error => {
		fault = error;
	});
	gunzip.on('close', () => {
		open--;
		wake();
	});

	// Not `for await`, which drops what was unpacked before a fault.
	const drain = async (isDone: () => boolean): Promise<void> => {
		for (;;) {
			const chunk = gunzip.read() as Buffer | null;
			if (chunk) {
				await emit(chunk);
			} else if (fault) {
				throw codeOf(fault) === 'Z_BUF_ERROR' ? cutOff('gzip') : damaged('gzip', fault.message);
			} else if (isDone() || gunzip.closed) {
				return;
			} else {
				await new Promise<void>(resolve => {
					wake = resolve;
				});
			}
		}
	};

	const run = (isDone: () => boolean): Promise<void> =>
		drain(isDone).catch((error: unknown) => {
			gunzip.destroy();
			throw error;
		});

	return {
		write(bytes: Buffer): Promise<void> {
			let isTaken = false;
			gunzip.write(bytes, error => {
				isTaken = !error;
				wake();
			});
			return run(() => isTaken);
		},
		end(): Promise<void> {
			gunzip.end();
			return run(() => false);
		},
	};
}

function unpackStart(read: ReadPacked): Buffer {
	const zlib = process.getBuiltinModule('node:zlib');
	const packed = read(0, START_SIZE);
	try {
		return zlib.gunzipSync(packed, {finishFlush: zlib.constants.Z_SYNC_FLUSH});
	} catch {
		return Buffer.alloc(0);
	}
}
