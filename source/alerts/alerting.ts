import {randomUUID} from 'node:crypto';
import type {Batch} from '../records/batch.ts';
import {ClockText} from '../support/clock-text.ts';
import {debug} from '../support/debug.ts';
import {FLOOD_LULL} from '../support/flood-pace.ts';
import {RuleClock, type Stop} from './clock/rule-clock.ts';
import {Outbox, type SavedOutbox} from './delivery/outbox.ts';
import type {DeliveryFailure} from './delivery/queue.ts';
import {type AlertMessage, compose, digest, type MessageDraft} from './message.ts';
import {Report, type SavedReport} from './report.ts';
import type {Firing} from './rule.ts';
import {RuleSet, type SavedRules, type SharedEnvironment} from './rule-set.ts';
import type {SourceStatus} from './rules/kind.ts';
import type {AlertSettings} from './settings.ts';
import type {DeliveryHooks} from './subscribers/kind.ts';

/** Times are milliseconds since the epoch. Texts are one line, and safe to show. */
export type AlertStatus = {
	readonly firing: readonly Firing[];
	readonly failures: readonly DeliveryFailure[];
	/** The newest first. */
	readonly recent: readonly {readonly time: number; readonly rule: string; readonly text: string}[];
};

export type SavedAlerting = SavedRules & {
	/** The date up to which records have been taken in. */
	readonly savedAt: number;
	/** Tells this series of ids from that of any other state. */
	readonly series: string;
	readonly published: Readonly<Record<string, number>>;
	readonly reports: Readonly<Record<string, SavedReport>>;
	readonly outbox: SavedOutbox;
};

export type AlertingOptions = DeliveryHooks & {
	readonly timeZone: string | undefined;
	/** Set when an earlier run left its state. */
	readonly resume?: (Omit<Stop, 'stoppedAt'> & {readonly saved: SavedAlerting}) | undefined;
	/** Whether all that was there before the start has been read. */
	backlogDone(): boolean;
	sources(): readonly SourceStatus[];
	onMessage?(message: AlertMessage): void;
	/** Chooses which of a message's subscribers get it. By default all do. */
	route?(notify: readonly string[]): readonly string[];
};

export const TICK_MS = FLOOD_LULL;
const RECENT = 50;
const HISTORY_PATIENCE_MS = 15_000;

/** Rules and reports that publish, and the subscribers that they publish to. Call `tick` every `TICK_MS`. */
export class Alerting {
	readonly rules: RuleSet;
	readonly outbox: Outbox;
	readonly #options: AlertingOptions;
	readonly #environment: SharedEnvironment;
	readonly #clock: RuleClock;
	#series: string;
	readonly #published: Map<string, number>;
	#reports: Report[] = [];
	/** When a record from before the start was last read. */
	#lastHistory = performance.now();
	#recent: AlertStatus['recent'] = [];

	constructor(config: AlertSettings, options: AlertingOptions) {
		const {resume, notice, backlogDone, sources} = options;
		const saved = resume?.saved;
		this.#options = options;
		this.#environment = {
			clockText: new ClockText(options.timeZone),
			notice,
			sources,
			// A source that cannot be reached must not keep every new template waiting.
			history: () =>
				backlogDone() || performance.now() - this.#lastHistory > HISTORY_PATIENCE_MS ? 'read' : 'reading',
			publish: (draft, notify) => this.#publish(draft, notify),
		};
		this.#series = saved?.series ?? randomUUID();
		this.#published = new Map(Object.entries(saved?.published ?? {}));
		this.outbox = new Outbox(config.subscribers, options, saved?.outbox);
		this.rules = new RuleSet(config.alerts, this.#environment, saved);
		const isBehind = (): boolean => sources().some(({state, lag}) => state === 'reading' && lag.amount > 0);
		this.#clock = new RuleClock(this.rules, resume && {...resume, stoppedAt: resume.saved.savedAt}, isBehind);
		this.#startReports(config, saved?.reports ?? {});
	}

	/** Whether some records have been read and wait to be counted, so that now is a bad time to save. */
	get holdsRecords(): boolean {
		return this.#clock.holdsRecords;
	}

	add(batch: Batch): void {
		this.#lastHistory = batch.live ? this.#lastHistory : performance.now();
		this.#clock.add(batch);
		for (const report of batch.live ? this.#reports : []) {
			report.add(batch);
		}
	}

	/** What it publishes waits in the outbox until that is released. */
	tick(): void {
		this.#clock.tick();
		for (const report of this.rules.time.catchingUp ? [] : this.#reports) {
			report.tick(Date.now());
		}
	}

	/** No more records will come, so no message waits for any. */
	flush(): void {
		this.#clock.flush();
		this.tick();
		this.rules.flush();
	}

	/** Call it when the state could not be saved: the next run would count from the same numbers, and repeat the ids. */
	startNewSeries(): void {
		this.#series = randomUUID();
	}

	configure(config: AlertSettings): void {
		this.outbox.configure(config.subscribers);
		this.rules.configure(config.alerts);
		this.#startReports(config, this.#saveReports());
	}

	status(): AlertStatus {
		return {firing: this.rules.firing, failures: this.outbox.failures, recent: this.#recent};
	}

	save(): SavedAlerting {
		this.#clock.flush();
		return {
			savedAt: this.#clock.reached,
			series: this.#series,
			published: Object.fromEntries(this.#published),
			...this.rules.save(),
			reports: this.#saveReports(),
			outbox: this.outbox.save(),
		};
	}

	#publish(draft: Omit<MessageDraft, 'id'>, notify: readonly string[]): string {
		// Numbered, not timed, so that the same records read again from the same state give the same id.
		const counter = `${draft.type} ${draft.rule}`;
		const number = (this.#published.get(counter) ?? 0) + 1;
		// A number is used again when its save failed, and then the subject tells the two messages apart.
		const subject = [draft.value, draft.resolves ?? draft.records?.[0]?.raw ?? draft.since];
		const message = compose({...draft, id: digest(this.#series, counter, number, subject)});
		this.#published.set(counter, number);
		const subscribers = this.#options.route?.(notify) ?? notify;
		const text = subscribers.length < notify.length ? `${message.title} (not sent)` : message.title;
		this.#recent = [{time: draft.time, rule: draft.rule, text}, ...this.#recent.slice(0, RECENT - 1)];
		debug('alert', `${message.id} ${message.title}`);
		this.#options.onMessage?.(message);
		this.outbox.post(message, subscribers);
		return message.id;
	}

	#startReports({reports}: AlertSettings, saved: SavedAlerting['reports']): void {
		this.#reports = reports.map(one => new Report(one, this.#environment, saved[digest(one.name, one.when)]));
	}

	#saveReports(): SavedAlerting['reports'] {
		return Object.fromEntries(
			this.#reports.map(report => [digest(report.settings.name, report.settings.when), report.save()]),
		);
	}
}
