import {compileQuery, type Query} from '../query/index.ts';
import type {Batch} from '../records/batch.ts';
import {cleanLine} from '../support/clean.ts';
import type {ClockText} from '../support/clock-text.ts';
import {HOUR, MINUTE, SECOND} from '../support/duration.ts';
import {type Incident, Incidents, type SavedIncidents} from './incidents/incidents.ts';
import {firing, resolved, type Speaker, together, withValue} from './incidents/wording.ts';
import type {MessageDraft} from './message.ts';
import type {Feed, Moment, RuleContext, RuleEvaluator, RuleSettings} from './rules/kind.ts';
import {MOST_VALUES} from './rules/values.ts';

export type SavedRule = SavedIncidents & {readonly detector: unknown};

export type Firing = {readonly rule: string; readonly text: string; readonly since: number; readonly count: number};

export type RuleSurroundings = Pick<RuleContext, 'moment' | 'history' | 'notice'> & {
	readonly clockText: ClockText;
	/** Returns the id that the message got. */
	publish(draft: Omit<MessageDraft, 'id'>, notify: readonly string[]): string;
};

type Type = 'firing' | 'resolved';
/** The times of the last minute's messages, and of the last one that stood for many. */
type Sent = {alone: number[]; shared: number};

const MESSAGES_A_MINUTE = 10;
const STEP_MS = SECOND / 4;

/** One rule at work: its detector finds incidents, and this tells of them. */
export class Rule implements Speaker {
	readonly settings: RuleSettings;
	readonly detector: RuleEvaluator;
	readonly clockText: ClockText;
	/** When it next wants a `tick`. */
	next = 0;
	readonly #surroundings: RuleSurroundings;
	readonly #moment: Moment;
	readonly #query: Query;
	readonly #incidents: Incidents;
	readonly #noticed = new Map<string, number>();
	readonly #sent: Record<Type, Sent> = {firing: {alone: [], shared: -MINUTE}, resolved: {alone: [], shared: -MINUTE}};

	constructor(settings: RuleSettings, surroundings: RuleSurroundings, saved: SavedRule | undefined) {
		const {moment, history, clockText} = surroundings;
		const notice = (text: string): void => this.#notice(text);
		this.settings = settings;
		this.clockText = clockText;
		this.#surroundings = surroundings;
		this.#moment = moment;
		this.#query = compileQuery(settings.when);
		this.#incidents = new Incidents(
			{
				moment,
				cooldown: settings.cooldown,
				confirms: incident => this.detector.confirms?.(incident) ?? true,
				onSuppressed: () => notice('met again during its cooldown, which makes no message of its own'),
			},
			saved,
		);
		this.detector = settings.create({moment, history, notice, incidents: this.#incidents}, saved?.detector);
	}

	firing(limit: number): Firing[] {
		const list: Firing[] = [];
		for (const incident of this.#incidents.open.values()) {
			const text = cleanLine(withValue(this.detector.headline(incident), incident, this.settings));
			if (list.push({rule: this.settings.name, text, since: incident.since, count: incident.count}) >= limit) {
				break;
			}
		}

		return list;
	}

	learn(batch: Batch): void {
		this.detector.learn?.(batch, this.#query.select(batch));
	}

	read(batch: Batch): Feed {
		const feed = this.detector.read(batch, this.#query.select(batch));
		return (from, to) => {
			feed(from, to);
			this.next = Math.min(this.next, this.#moment.now + STEP_MS);
		};
	}

	/** With `atOnce`, whatever is waiting for more records or for its turn goes out now. */
	tick(atOnce = false): void {
		const incidents = this.#incidents;
		this.next = this.detector.tick();
		this.#tell('firing', incidents.due(atOnce), atOnce);
		const over = incidents.ended.filter(({phase}) => phase === 'told');
		if (!this.settings.resolved || this.#tell('resolved', over, atOnce)) {
			incidents.ended = incidents.ended.filter(({phase}) => phase !== 'told');
		}

		this.next = Math.min(this.next, Math.max(incidents.next, this.#moment.now + STEP_MS));
	}

	save(): SavedRule {
		return {...this.#incidents.save(), detector: this.detector.save()};
	}

	/** A thousand clients at once must not make a thousand mails. Returns false when they have to wait. */
	#tell(type: Type, incidents: readonly Incident[], atOnce: boolean): boolean {
		const {now} = this.#moment;
		const sent = this.#sent[type];
		sent.alone = sent.alone.filter(time => now - time < MINUTE);
		const few = this.settings.per === undefined || sent.alone.length + incidents.length <= MESSAGES_A_MINUTE;
		if (few || incidents.length === 0) {
			for (const incident of incidents) {
				sent.alone.push(now);
				this.#publish(type, [incident]);
			}
		} else if (atOnce || now - sent.shared >= MINUTE || incidents.length >= MOST_VALUES) {
			sent.shared = now;
			this.#publish(type, incidents);
		} else {
			return false;
		}

		return true;
	}

	#publish(type: Type, incidents: readonly Incident[]): void {
		const {name, notify} = this.settings;
		const wording = incidents.length > 1 ? together(incidents, this) : {firing, resolved}[type](incidents[0]!, this);
		const id = this.#surroundings.publish({type, rule: name, time: this.#moment.calendar, ...wording}, notify);
		for (const incident of incidents) {
			incident.phase = 'told';
			incident.id = id;
			incident.evidence.dropSamples();
		}
	}

	#notice(text: string): void {
		const {now} = this.#moment;
		if (now - (this.#noticed.get(text) ?? Number.NEGATIVE_INFINITY) >= HOUR) {
			this.#noticed.set(text, now);
			this.#surroundings.notice(`rule ${this.settings.name}: ${text}`);
		}
	}
}
