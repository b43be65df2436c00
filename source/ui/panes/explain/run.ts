import {type Observations, observationJob} from '../../../analysis/explain/collect/job.ts';
import {explain} from '../../../analysis/explain/index.ts';
import {type OutlineRow, outlineOf} from '../../../analysis/explain/outline.ts';
import {StoreScan} from '../../../analysis/scan/store.ts';
import {sleep} from '../../../support/backoff.ts';
import {MINUTE} from '../../../support/duration.ts';
import {plural} from '../../../support/numbers.ts';
import type {TimeRange} from '../../model/period.ts';
import type {BackgroundTask} from '../../model/tasks.ts';
import type {Services} from '../../services.ts';
import type {ExplainSubject} from './subject.ts';

const PROGRESS_MS = 50;
// The rest of the time goes to comparing.
const READING_SHARE = 0.8;

/** Explains the records that pass the filter. */
export async function explainOnScreen(
	services: Services,
	{focus, range}: ExplainSubject,
	task: BackgroundTask,
): Promise<OutlineRow[]> {
	const {engine, store, filter, theme, totals} = services;
	while (!engine.backlogDone) {
		task.signal.throwIfAborted();
		await sleep(PROGRESS_MS);
	}

	const observe = async (span?: TimeRange): Promise<Observations> => {
		const {since, until} = filter.settings;
		const times = span && {since: Math.max(span.from, since ?? span.from), until: Math.min(span.to, until ?? span.to)};
		// A compiled query cannot be passed to a thread.
		const staysHere = filter.scope === undefined || typeof focus?.query === 'object';
		const scan = StoreScan.start(
			store,
			observationJob,
			{focus: focus?.query, now: Date.now()},
			staysHere ? {scope: times, query: filter.query} : {scope: {...filter.scope, ...times}},
		);
		const timer = setInterval(() => {
			task.progress = Math.max(task.progress ?? 0, READING_SHARE * scan.progress);
		}, PROGRESS_MS);
		task.signal.addEventListener('abort', () => scan.close());
		await scan.finished.finally(() => {
			clearInterval(timer);
			scan.close();
		});
		return scan.job;
	};

	const counted = filter.progress === 1 ? filter.matched : 0;
	const observations = await observe();
	const isLive = totals.live > 0 && filter.settings.until === undefined && Date.now() - totals.last < 60 * MINUTE;
	const explanation = await explain(observations, {
		clock: theme.clock,
		focus: focus && {label: focus.label, query: typeof focus.query === 'string' ? focus.query : ''},
		span: range,
		until: isLive && totals.last < Date.now() - MINUTE ? Date.now() : undefined,
		observeAgain: observe,
		signal: task.signal,
	});
	const evicted = counted - observations.records;
	const note = evicted > 0 ? [`Left out: ${plural(evicted, 'record')} that are no longer kept.`] : [];
	return outlineOf({...explanation, notes: [...explanation.notes, ...note]});
}
