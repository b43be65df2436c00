import {codeOf, Failure} from '../../support/errors.ts';
import type {Decoder, Emit} from './types.ts';

// A merge keeps every gzip file open at once, so only the first few get large buffers.
const MOST_LARGE = 16;
let open = 0;

/** Unpacks only as fast as `emit` takes it, so a file that expands a thousandfold needs no more memory. */
export async function createGunzip(emit: Emit): Promise<Decoder> {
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
				const isCut = codeOf(fault) === 'Z_BUF_ERROR';
				throw new Failure(isCut ? 'the gzip data is cut off (truncated)' : `damaged gzip data: ${fault.message}`);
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
