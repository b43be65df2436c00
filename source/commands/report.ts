import fs from 'node:fs';
import {Threads} from '../report/threads.ts';
import type {ReportFlags} from './summarize.ts';

/** Starts the threads for large files first, so that they load their code while this one does. */
export async function run(input: readonly string[], flags: ReportFlags, signal: AbortSignal): Promise<void> {
	const threads = new Threads();
	for (const name of [...(flags.input ?? []), ...input]) {
		threads.prepare(sizeOf(name));
	}

	await (await import('./summarize.ts')).summarize(input, flags, threads, signal);
}

function sizeOf(name: string): number {
	try {
		return name.endsWith('.gz') ? 0 : fs.statSync(name).size;
	} catch {
		return 0;
	}
}
