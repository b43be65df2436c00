import type {ClockText} from '../../support/clock-text.ts';
import {formatDuration} from '../../support/duration.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import type {Observations} from './collect/job.ts';
import {MOST_FIELDS} from './collect/sample.ts';
import {totalWithin} from './detect/grid.ts';
import {overallChanges, type Suspicion} from './detect/overall.ts';
import {PartScan, slownessVariance} from './detect/parts.ts';
import {explainFocus, explainNewError, explainQuietSpan, newErrors} from './focus.ts';
import {type Change, inquiries, investigate} from './investigate.ts';
import {compareMessages} from './messages.ts';
import {formatPercent} from './phrases.ts';
import {type Scene, sceneOf} from './scene.ts';
import {
	type Cause,
	type ChangeKind,
	type Explanation,
	type Finding,
	type Interval,
	isWithin,
	overlapOf,
} from './types.ts';
import {finishInTurns, type Work} from './work.ts';

export type ExplainOptions = {
	readonly clock: ClockText;
	/** What to call the observations' focus, and its query. */
	readonly focus?: {readonly label: string; readonly query: string} | undefined;
	/** The time to look at, where the user has chosen one. */
	readonly span?: Interval | undefined;
	/** The present, for a log that is still being written. */
	readonly until?: number | undefined;
	/** Observes the records of a span again, where the sources allow it. */
	readonly observeAgain?: ((span: Interval) => Promise<Observations>) | undefined;
	readonly signal?: AbortSignal | undefined;
};

const FEWEST_RECORDS = 100;
const FEWEST_BINS = 10;
const MOST_FINDINGS = 5;
const MOST_INVESTIGATED = 8;
const MOST_SECOND_LOOKS = 2;
// With fewer rows than this in a span, a thinned sample says too little of it.
const THIN_SAMPLE = 2000;

/** What changed in the observed records, and where. It uses up the observations. */
export async function explain(observations: Observations, options: ExplainOptions): Promise<Explanation> {
	const scene = await finishInTurns(sceneOf(observations, options.clock, options.until), options.signal);
	const {records, marked: matches, focus} = observations;
	const verdict = focus ? whyNoContrast(matches, records) : whyNoComparison(observations, scene);
	let findings: Finding[] = [];
	if (verdict === undefined && focus && options.focus) {
		const work = explainFocus(scene, {...options.focus, fields: focus.fields, matches, records});
		findings = [await finishInTurns(work, options.signal)];
	} else if (verdict === undefined) {
		const search = new ChangeSearch(scene, options);
		const incidents = options.span ? await search.within(options.span) : await search.anywhere();
		findings = withMessages(scene, incidents);
	}

	const {from, to} = scene.course.grid.span;
	const calm = `Nothing stands out in ${plural(records, 'record')} over ${formatDuration(to - from)}`;
	return {
		findings,
		verdict: verdict ?? (findings.length === 0 ? calm : undefined),
		records,
		isSampled: scene.data.count < records,
		notes: notesOn(observations, scene),
	};
}

class ChangeSearch {
	readonly #scene: Scene;
	readonly #options: ExplainOptions;
	#secondLooks = 0;

	constructor(scene: Scene, options: ExplainOptions) {
		this.#scene = scene;
		this.#options = options;
	}

	async anywhere(): Promise<Change[]> {
		const scene = this.#scene;
		const {data, course} = scene;
		const overall = overallChanges(course, slownessVariance(data, data.allRows));
		const inParts = await this.#finish(new PartScan(data, course).run());
		const incidents: Change[] = [];
		const tried: Suspicion[] = [];
		for (const suspicion of [...overall, ...inParts].sort((a, b) => b.score - a.score)) {
			const isKnown = [...incidents, ...tried.filter(other => other.isOverall >= suspicion.isOverall)].some(other =>
				isSameChange(other, suspicion),
			);
			if (isKnown || tried.length >= MOST_INVESTIGATED) {
				continue;
			}

			tried.push(suspicion);
			const others = [...incidents, ...overall].filter(
				other => other.kind === suspicion.kind && overlapOf(other.span, suspicion.span) === 0,
			);
			const isOverall = overall.some(other => isSameChange(other, suspicion));
			const closer = await this.#sceneAround(suspicion.span);
			const incident = await this.#finish(
				investigate(
					closer,
					{...suspicion, isOverall},
					others.map(({span}) => span),
				),
			);
			if (incident && !incidents.some(other => isSameChange(other, incident))) {
				incidents.push(incident);
			}
		}

		for (const history of newErrors(scene)) {
			const isTold = incidents.some(({span}) =>
				isWithin(history.first, {from: span.from - course.grid.width, to: span.to}),
			);
			if (!isTold) {
				incidents.push(await this.#finish(explainNewError(scene, history)));
			}
		}

		return ranked(incidents);
	}

	async within(span: Interval): Promise<Change[]> {
		const scene = await this.#sceneAround(span);
		const overall = overallChanges(scene.course, slownessVariance(scene.data, scene.data.allRows));
		const incidents: Change[] = [];
		for (const kind of Object.keys(inquiries) as ChangeKind[]) {
			// The span may be one bar of a longer incident, whose other bars are no baseline.
			const avoided = overall.filter(other => other.kind === kind).map(other => other.span);
			const incident = await this.#finish(investigate(scene, {kind, span, score: 0, isOverall: true}, avoided, true));
			incidents.push(...(incident ? [incident] : []));
		}

		return incidents.length > 0 ? ranked(incidents) : [await this.#finish(explainQuietSpan(scene, span))];
	}

	/** A short span of a large log is read again, with the time around it, for a sample of its own. */
	async #sceneAround(span: Interval): Promise<Scene> {
		const {data, course} = this.#scene;
		const {observeAgain, clock, until} = this.#options;
		const length = span.to - span.from;
		const around = {from: span.from - 4 * length, to: span.to + 2 * length};
		const isThin = data.weights[0] > 2 && totalWithin(course, course.records, span) / data.weights[0] < THIN_SAMPLE;
		const helps =
			totalWithin(course, course.records, around) < totalWithin(course, course.records, course.grid.span) / 2;
		if (!observeAgain || !isThin || !helps || this.#secondLooks++ >= MOST_SECOND_LOOKS) {
			return this.#scene;
		}

		const end = Math.min(around.to, until ?? course.grid.span.to);
		const closer = await this.#finish(sceneOf(await observeAgain(around), clock, end));
		return {...closer, phrases: this.#scene.phrases.forSample(closer.data)};
	}

	#finish<Result>(work: Work<Result>): Promise<Result> {
		return finishInTurns(work, this.#options.signal);
	}
}

function isSameChange(a: Pick<Change, 'kind' | 'span'>, b: Pick<Change, 'kind' | 'span'>): boolean {
	return (
		a.kind === b.kind && overlapOf(a.span, b.span) > 0.5 * Math.min(a.span.to - a.span.from, b.span.to - b.span.from)
	);
}

/** The worst first, without those that are only the other side of a worse one. */
function ranked(incidents: readonly Change[]): Change[] {
	const sorted = incidents.toSorted((a, b) => b.harm - a.harm);
	// Errors add lines to a log, and take the place of others: the messages that are compared tell of both.
	const isSideEffect = ({kind, span, causes, addsErrors}: Change): boolean => {
		const failing = sorted.filter(other => other.kind === 'errors' && overlapOf(other.span, span) > 0);
		const isKnownCause = ({query, where}: Cause): boolean =>
			'@template' in where || failing.some(other => other.causes.some(cause => cause.query === query));
		const isTraffic = kind === 'volume' || kind === 'drop';
		return isTraffic && failing.length > 0 && (addsErrors === true || causes.some(isKnownCause));
	};
	return sorted.filter(incident => !isSideEffect(incident)).slice(0, MOST_FINDINGS);
}

/** Each message is told once, with the worst finding that it belongs to. */
function withMessages(scene: Scene, changes: readonly Change[]): Finding[] {
	const told = new Set<string>();
	return changes.map(change => {
		const groups = compareMessages(scene, change.span).filter(group => !told.has(`${group.change} ${group.query}`));
		for (const group of groups) {
			told.add(`${group.change} ${group.query}`);
		}

		return {...change, groups};
	});
}

function whyNoContrast(matches: number, records: number): string | undefined {
	if (matches === 0 || matches === records) {
		return `${matches === 0 ? 'None' : 'All'} of the ${plural(records, 'record')} match, so there is nothing to compare`;
	}

	return undefined;
}

function whyNoComparison({records, totals}: Observations, {course}: Scene): string | undefined {
	const dated = records - totals.undated;
	if (dated === 0 && records > 0) {
		return 'No record states a time, so there is no before and after';
	}

	const {from, to} = course.grid.span;
	const span = dated > 0 ? ` in ${formatDuration(to - from)}` : '';
	const isEnough = dated >= FEWEST_RECORDS && course.grid.count >= FEWEST_BINS;
	return isEnough ? undefined : `Too few records to tell: ${formatCount(dated)}${span}`;
}

function notesOn({records, marked, focus, totals, templates, sample}: Observations, {data, course}: Scene): string[] {
	const [plain, ofMarked] = data.weights.map(weight => (weight === 1 ? 'all' : formatPercent(1, weight)));
	const sampled =
		marked > 0
			? `${ofMarked} of the ${focus ? 'matches' : 'errors'} and ${plain} of the other records`
			: `${plain} of the records`;
	return [
		data.count < records && `Fields were compared in a sample: ${sampled}. ~ marks an estimate.`,
		totals.undated > 0 &&
			totals.undated < records &&
			!focus &&
			`Left out: ${plural(totals.undated, 'record')} with no time.`,
		course.strays > 0 && !focus && `Left out: ${plural(course.strays, 'record')} dated far from the others.`,
		templates.leftOut > 0 &&
			`There are too many different messages: those of ${plural(templates.leftOut, 'record')} were not compared.`,
		sample.hasTooManyFields && `There are too many different fields: ${MOST_FIELDS} at a time were compared.`,
	].filter(note => note !== false);
}
