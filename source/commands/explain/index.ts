import {type Observations, observationJob} from '../../analysis/explain/collect/job.ts';
import {explain, lookBack} from '../../analysis/explain/index.ts';
import {outlineLines} from '../../analysis/explain/lines.ts';
import {markdownOf} from '../../analysis/explain/markdown.ts';
import {outlineOf} from '../../analysis/explain/outline.ts';
import type {Explanation, Interval} from '../../analysis/explain/types.ts';
import {loadConfig} from '../../config/load.ts';
import type {Engine} from '../../engine/engine.ts';
import {endIdleThreads} from '../../engine/threads/pool.ts';
import {scopeOf} from '../../query/scope.ts';
import {cleanJson} from '../../support/clean.ts';
import {UsageError} from '../../support/errors.ts';
import {paint, plainText, type Theme} from '../../terminal/line.ts';
import {planComparison} from '../against.ts';
import type {explainFlags} from '../flags/own.ts';
import {readingWords} from '../flags/words.ts';
import {warn} from '../lifetime.ts';
import {checkLimit, hasResult, scanSources} from '../scan.ts';
import {canReadAgain, type SessionFlags, sourceNames} from '../session.ts';
import {themeFor} from '../theme.ts';
import type {FlagValues} from '../types.ts';
import {explanationJson} from './json.ts';

type ExplainFlags = SessionFlags & FlagValues<typeof explainFlags>;

const NARROWEST = 40;

export async function run(input: readonly string[], given: ExplainFlags, signal: AbortSignal): Promise<void> {
	checkFlags(given);
	const {focus, limit, against} = given;
	const config = await loadConfig(given.config);
	const plan = against === undefined ? undefined : await planComparison(against, {input, flags: given, config, signal});
	const flags = {...given, ...plan?.flags};
	const scope = scopeOf(flags);
	const earliest = focus === undefined && !plan ? lookBack(scope) : scope.since;
	const observing = {
		focus,
		now: scope.now,
		since: plan?.periods.now.from ?? scope.since,
		baseline: plan?.periods.before,
	};
	const observe = async (span?: Interval): Promise<{job: Observations; engine: Engine}> => {
		const since = span ? Math.max(span.from, earliest ?? span.from) : earliest;
		const until = span ? Math.min(span.to, scope.until ?? span.to) : scope.until;
		const options = {scope: {...scope, since, until}, seeks: true, isQuiet: span !== undefined};
		const scanned = await scanSources(observationJob, observing, {input, flags, config, signal}, options);
		await endIdleThreads();
		return scanned;
	};

	const {job, engine} = await observe();
	if (!hasResult(engine, signal, 'explanation')) {
		return;
	}

	for (const note of engine.fieldCheck.notes()) {
		warn(note);
	}

	const mayReadAgain = !signal.aborted && !plan && canReadAgain(input, flags);
	const theme = themeFor(flags);
	const explanation = await explain(job, {
		clock: theme.clock,
		focus: focus === undefined ? undefined : {label: focus, query: focus},
		limit,
		span: plan?.periods.now,
		baselineName: plan?.name,
		observeAgain: mayReadAgain ? async span => (await observe(span)).job : undefined,
	});
	process.stdout.write(outputOf(explanation, sourceNames(input, flags), flags, theme));
}

function checkFlags({focus, limit, json, markdown, against}: ExplainFlags): void {
	if (focus?.trim() === '') {
		throw new UsageError('--focus needs a query, such as status>=500');
	}

	checkLimit(limit);

	if (focus !== undefined && against !== undefined) {
		throw new UsageError('give either --focus or --against');
	}

	if (json && markdown) {
		throw new UsageError('give either --json or --markdown');
	}
}

function outputOf(explanation: Explanation, sources: readonly string[], flags: ExplainFlags, theme: Theme): string {
	if (flags.json) {
		return `${cleanJson(explanationJson(explanation))}\n`;
	}

	const outline = outlineOf(explanation);
	if (flags.markdown) {
		return markdownOf(outline, [...readingWords(flags), ...sources], flags.filter);
	}

	const {isTTY, columns} = process.stdout;
	const lines = outlineLines(outline, isTTY && columns >= NARROWEST ? columns : Number.POSITIVE_INFINITY, theme.glyphs);
	return lines.map(({line}) => `${isTTY ? paint(line, theme) : plainText(line).trimEnd()}\n`).join('');
}
