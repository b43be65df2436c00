import {loadConfig} from '../config/load.ts';
import {reportJson} from '../report/json.ts';
import {summaryJob} from '../report/summary.ts';
import {reportLines} from '../report/text.ts';
import {cleanJson} from '../support/clean.ts';
import {paint, plainText} from '../terminal/line.ts';
import type {reportFlags} from './flags/own.ts';
import {warn} from './lifetime.ts';
import {checkLimit, hasResult, scanSources} from './scan.ts';
import {mayHaveSeveralSources, type SessionFlags} from './session.ts';
import {themeFor} from './theme.ts';
import type {FlagValues} from './types.ts';

type ReportFlags = SessionFlags & FlagValues<typeof reportFlags>;

export async function run(input: readonly string[], flags: ReportFlags, signal: AbortSignal): Promise<void> {
	const {limit} = flags;
	checkLimit(limit, 10_000);
	const config = await loadConfig(flags.config);
	const wanted = {fields: flags.top ?? [], findsRepeats: mayHaveSeveralSources(input, flags)};
	const skipsDurations = !wanted.fields.includes('@duration');
	const command = {input, flags, config, signal};
	const {engine, job: summary} = await scanSources(summaryJob, wanted, command, {skipsDurations});
	if (!hasResult(engine, signal, 'report')) {
		return;
	}

	for (const note of engine.fieldCheck.notes()) {
		warn(note);
	}

	if (flags.json) {
		process.stdout.write(`${cleanJson(reportJson(summary, engine, limit))}\n`);
		return;
	}

	const theme = themeFor(flags);
	const lines = reportLines(summary, engine, theme, limit ?? 10);
	const rows = lines.map(line => (process.stdout.isTTY ? paint(line, theme) : plainText(line)));
	process.stdout.write(`${rows.join('\n')}\n`);
}
