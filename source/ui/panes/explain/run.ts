import {type ObservationOptions, type Observations, observationJob} from '../../../analysis/explain/collect/job.ts';
import {explain} from '../../../analysis/explain/index.ts';
import type {Explanation} from '../../../analysis/explain/types.ts';
import {StoreScan, type StoreScanOptions} from '../../../analysis/scan/store.ts';
import {Query} from '../../../query/index.ts';
import {noneOf} from '../../../query/narrow.ts';
import {barStart, fittingWidth} from '../../../stats/timeline.ts';
import {SECOND} from '../../../support/duration.ts';
import {plural} from '../../../support/numbers.ts';
import type {TimeRange} from '../../model/period.ts';
import {type BackgroundTask, waitUntil} from '../../model/tasks.ts';
import type {Services} from '../../services.ts';
import type {ExplainSubject} from './subject.ts';

export {outlineLines} from '../../../analysis/explain/lines.ts';
export {markdownOf} from '../../../analysis/explain/markdown.ts';
export {outlineOf} from '../../../analysis/explain/outline.ts';

/** The latest records, from `from` on. They have no explanation where even a few seconds of them are too many. */
export type RecentExplanation = {
	readonly explanation: Explanation | undefined;
	readonly from: number;
	readonly records: number;
	readonly errors: number;
};

type Progress = Pick<BackgroundTask, 'signal' | 'progress'>;

const PROGRESS_MS = 50;
// The rest of the time goes to comparing.
const READING_SHARE = 0.8;
const RECENT_RECORDS = 50_000;
const MOST_RECENT_RECORDS = 150_000;
const SHORTEST_RECENT_TIME = 30 * SECOND;
const RECENT_BARS = 600;
/** Records reach a live log a little after their time, so only a longer pause is a silence. */
const USUAL_LAG = 5 * SECOND;

/** Explains the records that pass the filter. */
export async function explainOnScreen(
	services: Services,
	subject: ExplainSubject,
	task: Progress,
): Promise<Explanation> {
	const {engine, filter, theme} = services;
	const {focus, range, comparison} = subject;
	await waitUntil(() => engine.backlogDone, task.signal);

	const {now, before} = comparison?.periods ?? {};
	const observeWithin = (span?: TimeRange): Promise<Observations> => {
		const {since, until} = comparison ? {since: before!.from, until: now!.to} : filter.settings;
		const times = span
			? {since: Math.max(span.from, since ?? span.from), until: Math.min(span.to, until ?? span.to)}
			: {since, until};
		// A compiled query cannot be passed to a thread.
		const staysHere = filter.scope === undefined || typeof focus?.query === 'object';
		const scan = staysHere ? {scope: times, query: filter.query} : {scope: {...filter.scope, ...times}};
		return observe(services, {focus: focus?.query, now: Date.now(), since: now?.from, baseline: before}, scan, task);
	};

	const counted = filter.progress === 1 && !comparison ? filter.matched : 0;
	const observations = await observeWithin();
	const explanation = await explain(observations, {
		clock: theme.clock,
		focus: focus && {label: focus.label, query: typeof focus.query === 'string' ? focus.query : ''},
		span: now ?? range,
		baselineName: comparison?.name,
		until: filter.settings.until === undefined && !comparison ? presentOf(services) : undefined,
		observeAgain: comparison ? undefined : observeWithin,
		signal: task.signal,
	});
	const evicted = counted - observations.records;
	const note = evicted > 0 ? [`Left out: ${plural(evicted, 'record')} that are no longer kept.`] : [];
	return {...explanation, notes: [...explanation.notes, ...note]};
}

/** Explains the latest records that are not muted. They reach back before `troubleStart` if they can. */
export async function explainRecent(services: Services, troubleStart: number | undefined): Promise<RecentExplanation> {
	const {theme, mutes, totals} = services;
	const window = recentWindow(services, troubleStart);
	if (window.records > MOST_RECENT_RECORDS) {
		return {...window, explanation: undefined};
	}

	const scope = window.from > totals.first ? {since: window.from} : {};
	const query = mutes.query && new Query(noneOf([mutes.query.narrow]));
	const observations = await observe(services, {}, {scope, query}, {signal: new AbortController().signal, progress: 0});
	const explanation = await explain(observations, {clock: theme.clock, until: presentOf(services), limit: 12});
	return {explanation, from: window.from, records: observations.records, errors: observations.marked};
}

function recentWindow(
	{totals}: Services,
	troubleStart = Number.POSITIVE_INFINITY,
): Omit<RecentExplanation, 'explanation'> {
	const {first, last} = totals;
	if (totals.records <= RECENT_RECORDS || !(last > first)) {
		return {from: first, records: totals.records, errors: totals.errors};
	}

	const window = {from: last, records: 0, errors: 0};
	const wantedFrom = Math.min(last - SHORTEST_RECENT_TIME, 2 * troubleStart - last);
	// In a long log the last bar alone may hold too many, so the bars start fine and grow coarser.
	for (let reach = 10 * SHORTEST_RECENT_TIME; window.from > first; reach *= 10) {
		const width = fittingWidth(last - reach, last, RECENT_BARS);
		const start = barStart(Math.max(first, last - reach), width, 0);
		const bars = totals.timeline.bars(start, width, Math.floor((last - start) / width) + 1);
		Object.assign(window, {records: 0, errors: 0});
		for (const bar of bars.reverse()) {
			const isLongEnough = last - bar.start > SHORTEST_RECENT_TIME;
			const limit = bar.start >= wantedFrom ? MOST_RECENT_RECORDS : RECENT_RECORDS;
			if (isLongEnough && window.records > 0 && window.records + bar.records > limit) {
				return window;
			}

			Object.assign(window, {
				from: bar.start,
				records: window.records + bar.records,
				errors: window.errors + bar.errors,
			});
		}
	}

	return window;
}

/** The wall clock, for a live log that has been quiet for a while. */
function presentOf(services: Services): number | undefined {
	const present = services.now() - USUAL_LAG;
	return present > services.totals.last ? present : undefined;
}

async function observe(
	{store}: Services,
	options: ObservationOptions,
	scanOptions: StoreScanOptions,
	task: Progress,
): Promise<Observations> {
	// A listener that is added after the abort is never called, and the scan would run on.
	task.signal.throwIfAborted();
	const scan = StoreScan.start(store, observationJob, options, scanOptions);
	const timer = setInterval(() => {
		task.progress = Math.max(task.progress ?? 0, READING_SHARE * scan.progress);
	}, PROGRESS_MS);
	const close = (): void => scan.close();
	task.signal.addEventListener('abort', close);
	await scan.finished.finally(() => {
		clearInterval(timer);
		task.signal.removeEventListener('abort', close);
		close();
	});
	task.signal.throwIfAborted();
	return scan.job;
}
