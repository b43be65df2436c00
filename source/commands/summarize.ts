import {loadConfig} from '../config/load.ts';
import {reportJson} from '../report/json.ts';
import {countInParallel} from '../report/parallel.ts';
import {Summary} from '../report/summary.ts';
import {reportLines} from '../report/text.ts';
import type {Threads} from '../report/threads.ts';
import {cleanJson} from '../support/clean.ts';
import {UsageError} from '../support/errors.ts';
import {paint, themeOf} from '../terminal/line.ts';
import {wantsColour, wantsUnicode} from '../terminal/style.ts';
import type {reportFlags} from './flags/common.ts';
import {warn} from './lifetime.ts';
import {openEngine, reportTrouble, type SessionFlags} from './session.ts';
import type {FlagValues} from './types.ts';

export type ReportFlags = SessionFlags & FlagValues<typeof reportFlags>;

/** The work of `report`. */
export async function summarize(
	input: readonly string[],
	flags: ReportFlags,
	threads: Threads,
	signal: AbortSignal,
): Promise<void> {
	const {limit} = flags;
	if (limit !== undefined && !(Number.isInteger(limit) && limit >= 1 && limit <= 10_000)) {
		throw new UsageError('--limit needs a whole number from 1 to 10000');
	}

	const engine = await openEngine(input, flags, await loadConfig(flags.config), {
		follow: false,
		backlog: (backlog, running) => countInParallel(backlog, running, summary, threads),
	});
	const summary: Summary = new Summary(engine.miner, flags.top ?? []);
	reportTrouble(engine);
	engine.onSettled(batch => summary.add(batch));
	await engine.run(signal);

	if (signal.aborted) {
		warn('interrupted: the report covers what was read so far');
	} else if (engine.records === 0 && process.exitCode) {
		return;
	}

	if (flags.json) {
		process.stdout.write(`${cleanJson(reportJson(summary, engine, limit))}\n`);
		return;
	}

	const look = themeOf({colour: wantsColour(), unicode: wantsUnicode(), zone: flags.tz});
	const lines = reportLines(summary, engine, look, limit ?? 10);
	const rows = lines.map(line => (process.stdout.isTTY ? paint(line, look) : line.map(({text}) => text).join('')));
	process.stdout.write(`${rows.join('\n')}\n`);
}
