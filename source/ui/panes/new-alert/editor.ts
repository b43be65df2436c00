import {problemOf} from '../../../alerts/proposal/backtest.ts';
import type {RuleDraft, RuleTarget} from '../../../alerts/proposal/draft.ts';
import {type Collected, MatchCollector} from '../../../alerts/proposal/matches.ts';
import {type RuleOutline, type Trial, tryRule} from '../../../alerts/proposal/trial.ts';
import {StoreScan} from '../../../analysis/scan/store.ts';
import {isDurationField} from '../../../query/derived/duration/index.ts';
import {extractedNames} from '../../../query/extract/regex.ts';
import {compileQuery} from '../../../query/index.ts';
import {causeOf} from '../../../support/errors.ts';
import type {ScreenLine} from '../../../terminal/line.ts';
import {bothQueries} from '../../model/filter.ts';
import {WrongAnswer} from '../../model/prompt.ts';
import {type BackgroundTask, waitUntil} from '../../model/tasks.ts';
import type {Selected, Services} from '../../services.ts';
import {addedLines, draftLines, waitingLines} from './rows.ts';
import {type AlertSubject, subjectOf} from './subject.ts';

type Kind = 'slow' | 'errors' | 'records';

/** What the user has changed. The rest is proposed. */
type Choices = Partial<Omit<RuleOutline, 'when' | 'measure'>>;

const PROGRESS_MS = 50;
const NAME_ENDINGS = {slow: ' is slow', errors: ' has errors', records: ''} as const;

/** Proposes a rule for what was selected, tries each change of it on the log, and adds it to the configuration. */
export class AlertEditor {
	readonly #services: Services;
	readonly #target: RuleTarget;
	#subject: AlertSubject;
	#collected: Collected | undefined;
	#kind: Kind | undefined;
	#choices: Choices = {};
	#trial: Trial | undefined;
	#task: BackgroundTask | undefined;
	#phase: 'trying' | 'ready' | 'adding' | 'added' = 'trying';
	#failure: string | undefined;
	#isWatched = false;

	constructor(services: Services, target: RuleTarget, from: Selected) {
		this.#services = services;
		this.#target = target;
		this.#subject = subjectOf(from, services.filter);
		this.#try();
	}

	get isEditable(): boolean {
		return this.#phase === 'ready';
	}

	get isAdded(): boolean {
		return this.#phase === 'added';
	}

	/** The command that runs the rule once it is added, and until then the rule as one line of YAML. */
	get copyText(): string | undefined {
		return this.#phase === 'added' ? this.#target.watchCommand : JSON.stringify(this.#trial?.draft);
	}

	lines(width: number): ScreenLine[] {
		const view = {width, theme: this.#services.theme, target: this.#target};
		const isStopped = this.#phase === 'trying' && this.#failure !== undefined;
		if (!this.#trial || isStopped) {
			return waitingLines(this.#failure, width);
		}

		return this.#phase === 'added'
			? addedLines(this.#trial.draft, this.#isWatched, view)
			: draftLines(this.#trial, this.#failure, view);
	}

	close(): void {
		if (this.#phase === 'trying') {
			this.#task?.cancel();
		}
	}

	nextKind(): void {
		const kinds = this.#kinds(this.#collected!);
		if (kinds.length === 1) {
			this.#services.say(
				'These records have no durations, and all or none are errors, so only their number can be measured',
			);
			return;
		}

		this.#kind = kinds[(kinds.indexOf(this.#kind!) + 1) % kinds.length];
		this.#change({threshold: undefined});
	}

	askThreshold(): void {
		const {count, above} = this.#trial!.draft;
		const key = above === undefined ? 'count' : 'above';
		this.#ask('Threshold:', key, String(above ?? count), threshold => this.#change({threshold}));
	}

	askWindow(): void {
		this.#ask('Window:', 'within', this.#trial!.draft.within, within => this.#change({within}));
	}

	askName(): void {
		this.#ask('Name:', 'name', this.#trial!.draft.name, name => {
			if (this.#target.ruleNames.includes(name)) {
				throw new WrongAnswer('another rule has that name');
			}

			this.#change({name});
		});
	}

	askHours(): void {
		const {during = 'mon-fri 09:00-18:00'} = this.#trial!.draft;
		this.#ask('Only during:', 'during', during, hours => this.#change({during: hours || undefined}));
	}

	askQuery(): void {
		this.#services.ask({
			label: 'Query:',
			text: this.#subject.query,
			submit: query => {
				compileQuery(query);
				this.#subject = {...this.#subject, query: query.trim()};
				this.#collected = undefined;
				this.#try();
			},
		});
	}

	askSubscribers(): void {
		this.#services.pick({
			title: 'Notify',
			items: this.#target.subscribers.map(value => ({value})),
			chosen: this.#trial!.draft.notify,
			multiple: true,
			submit: notify => this.#change(notify.length > 0 ? {notify} : {}),
		});
	}

	add(): void {
		const {draft} = this.#trial!;
		const {fields} = compileQuery(draft.when ?? '');
		// A field that was made on the screen has to go along, or the rule would never match.
		const extractors = this.#services.engine.extractors.filter(({regex}) =>
			extractedNames(regex).some(name => fields.includes(name) || (draft.value && isDurationField(name))),
		);
		this.#phase = 'adding';
		this.#services.run('Adding the rule', async () => {
			try {
				await this.#target.add(draft, extractors);
				this.#isWatched = this.#target.isWatched();
				this.#phase = 'added';
			} catch (error) {
				this.#failure = causeOf(error);
				this.#phase = 'ready';
			}
		});
	}

	/** An answer is refused where the configuration would refuse it. */
	#ask(label: string, key: keyof RuleDraft, text: string, take: (answer: string) => void): void {
		this.#services.ask({
			label,
			text,
			submit: typed => {
				const answer = typed.trim();
				const isCleared = key === 'during' && answer === '';
				const problem = isCleared ? undefined : problemOf({...this.#trial!.draft, [key]: answer});
				if (problem) {
					throw new WrongAnswer(problem);
				}

				take(answer);
			},
		});
	}

	#change(choices: Choices): void {
		this.#choices = {...this.#choices, ...choices};
		this.#try();
	}

	#try(): void {
		this.#phase = 'trying';
		this.#failure = undefined;
		this.#task = this.#services.run('Finding the matching records', async task => {
			try {
				this.#collected ??= await collect(this.#services, this.#subject.query, task);
				this.#trial = await this.#chooseTrial(this.#collected, task);
				this.#phase = 'ready';
			} catch (error) {
				this.#failure = task.signal.aborted ? 'Cancelled' : `No rule can be made: ${causeOf(error)}`;
			}
		});
	}

	/** For a row, the first kind that would have fired is the likeliest reason for making an alert of it. */
	async #chooseTrial(collected: Collected, task: BackgroundTask): Promise<Trial> {
		const kinds = this.#kinds(collected);
		if (this.#kind === undefined && this.#subject.isRow) {
			for (const kind of kinds) {
				const trial = await this.#tryKind(kind, collected, task);
				if (trial.backtest.count > 0) {
					this.#kind = kind;
					return trial;
				}
			}

			this.#kind = kinds[0];
		}

		if (this.#kind === undefined || !kinds.includes(this.#kind)) {
			this.#kind = 'records';
			this.#choices = {...this.#choices, threshold: undefined};
		}

		return this.#tryKind(this.#kind, collected, task);
	}

	#kinds({all, errors}: Collected): Kind[] {
		const hasDurations = all.durations.some(duration => !Number.isNaN(duration));
		const hasOthers = errors.times.length < all.times.length;
		const hasErrors = hasOthers && (errors.times.length > 0 || this.#subject.isRow);
		return (['slow', 'errors', 'records'] as const).filter(
			kind => ({slow: hasDurations, errors: hasErrors, records: true})[kind],
		);
	}

	#tryKind(kind: Kind, {all, errors}: Collected, task: BackgroundTask): Promise<Trial> {
		const {query, label} = this.#subject;
		const outline: RuleOutline = {
			name: this.#unusedName(label + NAME_ENDINGS[kind]),
			when: (kind === 'errors' ? bothQueries(query, 'level>=error') : query) || undefined,
			measure: kind === 'slow' ? 'p95' : 'count',
			notify: this.#target.usualNotify,
			...this.#choices,
		};
		task.label = 'Trying the rule on the log';
		return tryRule(outline, kind === 'errors' ? errors : all, {
			timeZone: this.#services.theme.zone,
			signal: task.signal,
			onProgress(done) {
				task.progress = done;
			},
		});
	}

	#unusedName(wanted: string): string {
		let name = wanted;
		for (let number = 2; this.#target.ruleNames.includes(name); number++) {
			name = `${wanted} (${number})`;
		}

		return name;
	}
}

/** Reads all of the log, also outside the times that the screen is narrowed to: the calm lies there. */
async function collect({engine, store}: Services, query: string, task: BackgroundTask): Promise<Collected> {
	await waitUntil(() => engine.backlogDone, task.signal);

	const collector = new MatchCollector(compileQuery(query));
	const scan = new StoreScan(store, collector, {});
	const timer = setInterval(() => {
		task.progress = scan.progress;
		if (collector.isFull || task.signal.aborted) {
			scan.close();
		}
	}, PROGRESS_MS);
	await scan.finished.finally(() => clearInterval(timer));
	task.signal.throwIfAborted();
	return collector.finish();
}
