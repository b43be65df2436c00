import type {Writable} from 'node:stream';

/** Resolves once the system has taken the text, or the signal has made it pointless to wait. */
export function writeTo(output: Writable, text: string, signal: AbortSignal): Promise<void> {
	return new Promise((resolve, reject) => {
		const done = (error?: unknown): void => {
			signal.removeEventListener('abort', done);
			if (error instanceof Error) {
				reject(output.errored ?? error);
			} else {
				resolve();
			}
		};

		signal.addEventListener('abort', done);
		output.write(text, done);
	});
}
