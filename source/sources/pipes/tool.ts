import type {Readable} from 'node:stream';
import {codeOf} from '../../support/errors.ts';
import {LastingFault} from '../retry.ts';
import {type Child, describeExit, MOST_ERROR_TEXT, startChild} from './child.ts';
import {pump} from './pump.ts';

const MOST_TEXT = 16 * 1024 * 1024;

export type Tool = {
	readonly stdout: Readable;
	readonly stderr: Readable;
	readonly exited: Child['exited'];
	/** Ends it. Always call it, also after the exit. */
	stop(): Promise<void>;
};

/** Starts one of the system's programs, with no shell. The signal ends it. */
export async function startTool(program: string, words: readonly string[], signal: AbortSignal): Promise<Tool> {
	const child = await startChild(program, words, ['ignore', 'pipe', 'pipe']).catch((error: unknown) => {
		if (codeOf(error) === 'ENOENT') {
			throw new LastingFault(`${program} is not installed, or is not on the PATH`);
		}

		throw codeOf(error) === 'EACCES' ? new LastingFault(`${program} cannot be run: permission denied`) : error;
	});
	const {stdout, stderr} = child.process;
	signal.addEventListener('abort', child.stop);
	if (signal.aborted) {
		void child.stop();
	}

	return {
		stdout: stdout!,
		stderr: stderr!,
		exited: child.exited,
		async stop() {
			signal.removeEventListener('abort', child.stop);
			stdout!.destroy();
			stderr!.destroy();
			await child.stop();
		},
	};
}

/**
 * Yields a program's output as it comes. It throws if the program fails, with what that said
 * as the cause. `onWarning` gets all that it has said on stderr so far.
 */
export async function* outputOf(
	program: string,
	words: readonly string[],
	signal: AbortSignal,
	onWarning?: (text: string) => void,
): AsyncGenerator<Buffer> {
	const tool = await startTool(program, words, signal);
	let errorText = '';
	const write = async (bytes: Buffer): Promise<void> => {
		errorText = (errorText + bytes.toString()).slice(-MOST_ERROR_TEXT);
		onWarning?.(errorText);
	};

	const warnings = pump(tool.stderr, {write}).catch(() => undefined);
	try {
		yield* tool.stdout;
		const [exit] = await Promise.all([tool.exited, warnings]);
		if (exit !== 0 && !signal.aborted) {
			throw toolFault(program, exit, errorText);
		}
	} finally {
		await tool.stop();
	}
}

/** A short answer as text, as far as it came, and the program's failure if there was one. */
export async function textOf(output: AsyncIterable<Buffer>): Promise<{text: string; fault?: unknown}> {
	const chunks: Buffer[] = [];
	let size = 0;
	try {
		for await (const chunk of output) {
			size += chunk.length;
			if (size <= MOST_TEXT) {
				chunks.push(chunk);
			}
		}

		return {text: Buffer.concat(chunks).toString()};
	} catch (fault) {
		return {text: Buffer.concat(chunks).toString(), fault};
	}
}

/** Names a failure by the program's last line of complaint, or else by its exit status. */
export function toolFault(program: string, exit: number | string, errorText: string): Error {
	const complaint = errorText.trim().split('\n').at(-1)!.trim();
	const isKilled = typeof exit === 'string';
	return new Error(complaint === '' || isKilled ? `${program} ${describeExit(exit)}` : complaint);
}
