import fs from 'node:fs';
import type {Store} from '../store/store.ts';
import {attempt} from '../support/errors.ts';
import {warn} from './lifetime.ts';

// A producer that starts at once is not worth a line.
const QUIET_START_MS = 200;

/** Whether another program writes this source: stdin, a FIFO, or the shell's `<(…)`. */
export function isPipe(name: string): boolean {
	const stat = attempt(() => (name === '-' ? fs.fstatSync(0) : fs.statSync(name)));
	return stat !== undefined && (stat.isFIFO() || stat.isSocket());
}

/** Resolves when text has arrived or `ended` resolves. Until then the producer may need the terminal for a password. */
export async function awaitFirstText(store: Store, ended: Promise<unknown>): Promise<void> {
	const timer = setTimeout(() => warn('waiting for the first line from the pipe; Ctrl-C quits'), QUIET_START_MS);
	let onText = (): void => undefined;
	const arrived = new Promise<void>(resolve => {
		onText = () => resolve();
	});
	store.listeners.add(onText);
	try {
		await Promise.race([arrived, ended]);
	} finally {
		clearTimeout(timer);
		store.listeners.delete(onText);
	}
}
