import {once} from 'node:events';
import * as z from 'zod';
import {describeExit, startChild} from '../../sources/pipes/child.ts';
import {waitAtMost} from '../../support/backoff.ts';
import {cleanJson} from '../../support/clean.ts';
import {causeOf} from '../../support/errors.ts';
import type {AlertMessage} from '../message.ts';
import {DeliveryError, subscriberKind} from './kind.ts';

const STDERR_KEPT = 4096;
const STDERR_WAIT_MS = 200;

const words = z.preprocess(
	input => (typeof input === 'string' && input.trim() !== '' ? ['/bin/sh', '-c', input] : input),
	z.array(z.string(), 'must be shell text, or a list of a program and its arguments').min(1),
);

export const command = subscriberKind({command: words}, options => ({
	send: (message, {signal}) => run(options.command, message, signal),
}));

/** The message goes to stdin alone, so no log text is ever an argument or a shell word. */
async function run(
	[program = '', ...rest]: readonly string[],
	message: AlertMessage,
	signal: AbortSignal,
): Promise<void> {
	const child = await startChild(program, rest, ['pipe', 'ignore', 'pipe']).catch(error => {
		throw new DeliveryError(`cannot run ${program}: ${causeOf(error)}`);
	});
	const {stdin, stderr} = child.process;
	let said = '';
	stderr!.setEncoding('utf8').on('data', text => {
		said = (said + text).slice(-STDERR_KEPT);
	});
	const saidAll = new Promise(resolve => stderr!.on('close', resolve));
	// A command is free not to read its input.
	stdin!.on('error', () => undefined).end(`${cleanJson(message)}\n`);
	try {
		signal.throwIfAborted();
		const exit = await Promise.race([child.exited, once(signal, 'abort').then(() => 'the timeout')]);
		if (exit !== 0) {
			await waitAtMost(STDERR_WAIT_MS, saidAll);
			const lastLine = said.trim().split('\n').at(-1);
			throw new DeliveryError(`${describeExit(exit)}${lastLine ? `: ${lastLine}` : ''}`);
		}
	} finally {
		await child.stop();
		stdin!.destroy();
		stderr!.destroy();
	}
}
