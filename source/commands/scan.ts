import type {Config} from '../config/load.ts';
import type {Engine} from '../engine/engine.ts';
import type {Job, JobKind} from '../engine/threads/job.ts';
import {SharedJob} from '../engine/threads/shared-job.ts';
import {UsageError} from '../support/errors.ts';
import {warn} from './lifetime.ts';
import {openEngine, reportTrouble, type SessionFlags, type SessionOptions} from './session.ts';

/** What a command was given. */
export type CommandInput = {
	readonly input: readonly string[];
	readonly flags: SessionFlags;
	readonly config: Config;
	readonly signal: AbortSignal;
};

/** Runs a job over the sources to their end, or until the signal. With `isQuiet`, their faults are left to another reading. */
export async function scanSources<Options, Made extends Job>(
	kind: JobKind<Options, Made>,
	jobOptions: Options,
	{input, flags, config, signal}: CommandInput,
	{isQuiet, ...options}: Partial<SessionOptions> & {readonly isQuiet?: boolean} = {},
): Promise<{job: Made; engine: Engine}> {
	const shared = new SharedJob(kind, jobOptions);
	const {job} = shared;
	const engine = await openEngine(input, flags, config, {
		follow: false,
		backlog: 'behind',
		job: shared,
		fields: job.fields,
		...options,
	});
	if (!isQuiet) {
		reportTrouble(engine);
	}

	await engine.run(signal);
	return {job, engine};
}

/** False where every source has failed. `what` names the result, for saying that it covers only a part. */
export function hasResult(engine: Engine, signal: AbortSignal, what: string): boolean {
	if (signal.aborted) {
		warn(`interrupted: the ${what} covers what was read so far`);
	}

	return signal.aborted || engine.records > 0 || !process.exitCode;
}

export function checkLimit(limit: number | undefined, most = Number.POSITIVE_INFINITY): void {
	if (limit !== undefined && !(Number.isInteger(limit) && limit >= 1 && limit <= most)) {
		throw new UsageError(`--limit needs a whole number from 1 ${Number.isFinite(most) ? `to ${most}` : 'up'}`);
	}
}
