import {SECOND} from '../../support/duration.ts';
import {redact} from '../../support/secrets.ts';
import type {Moment, RuleEvaluator} from '../rules/kind.ts';
import {MOST_VALUES} from '../rules/values.ts';
import {Evidence, type SavedEvidence} from './evidence.ts';

/** One stretch of time during which a rule is met, for one value. Its times are those of `Moment.now`. */
export type Incident = {
	readonly value: string;
	readonly opened: number;
	/** The date of `first`. */
	readonly since: number;
	/** Whether it was found while catching up. */
	readonly late: boolean;
	/** Its first and its latest record. */
	readonly first: number;
	last: number;
	lastMet: number;
	ended?: number;
	count: number;
	/** The figure that the count is held against, such as the total of a share. */
	reference: number;
	/** It gathers records for a moment, or until the cooldown ends; is then due a message; and has then been told of. */
	phase: 'gathering' | 'due' | 'told';
	/** Of the message that told of it. */
	id?: string;
	/** Earlier incidents that came and went during the cooldown. */
	suppressed: number;
	readonly evidence: Evidence;
};

type Cooldown = {readonly from: number; suppressed: number};
type SavedIncident = Omit<Incident, 'evidence'> & {readonly evidence: SavedEvidence};

export type SavedIncidents = {
	readonly incidents: readonly SavedIncident[];
	readonly cooldowns: readonly [string, Cooldown][];
};

type Options = {
	readonly moment: Moment;
	readonly cooldown: number;
	readonly confirms: NonNullable<RuleEvaluator['confirms']>;
	onSuppressed(incident: Incident): void;
};

// A message waits for a pause in the records, so that a burst is told of whole. The engine holds a last one 500 ms.
const QUIET_MS = SECOND;
const LONGEST_GATHERING_MS = 4 * SECOND;
const CROWD = 50;

/** A rule's incidents, from their start until all has been said of them. */
export class Incidents {
	readonly open = new Map<string, Incident>();
	/** Over, and still owed a message or two. */
	ended: Incident[] = [];
	readonly #options: Options;
	/** In order of their start. */
	readonly #cooldowns: Map<string, Cooldown>;
	#untold = 0;

	constructor(options: Options, saved: SavedIncidents | undefined) {
		this.#options = options;
		this.#cooldowns = new Map(saved?.cooldowns);
		for (const {evidence, ...rest} of saved?.incidents ?? []) {
			const incident = {...rest, evidence: new Evidence(evidence)};
			if (incident.ended === undefined) {
				this.open.set(incident.value, incident);
			} else {
				this.ended.push(incident);
			}
		}
	}

	/** So many wait for their first message that they will share one, which has no room for their records. */
	get crowded(): boolean {
		return this.#untold > CROWD;
	}

	/** The earliest time at which one that is owed a message could get it. */
	get next(): number {
		let next = this.ended.length > 0 ? 0 : Number.POSITIVE_INFINITY;
		for (const {phase, value} of this.open.values()) {
			const cooldown = phase === 'gathering' ? this.#cooldowns.get(value) : undefined;
			next = phase === 'told' ? next : Math.min(next, cooldown ? cooldown.from + this.#options.cooldown : 0);
		}

		return next;
	}

	/** Opens one, in place of any other for this value. */
	start(value: string, known: Partial<Pick<Incident, 'count' | 'reference' | 'first' | 'last'>>): Incident {
		const {now, calendar, catchingUp} = this.#options.moment;
		const {count = 0, reference = 0, first = now, last = now} = known;
		const times = {opened: now, since: calendar - (now - first), late: catchingUp, first, last, lastMet: now};
		const evidence = new Evidence();
		const incident: Incident = {value, ...times, count, reference, phase: 'gathering', suppressed: 0, evidence};
		this.open.set(value, incident);
		this.#untold++;
		return incident;
	}

	close(incident: Incident): void {
		incident.ended = this.#options.moment.now;
		this.open.delete(incident.value);
		if (incident.phase === 'gathering' && this.#isCooling(incident)) {
			this.#cooldowns.get(incident.value)!.suppressed++;
			this.#options.onSuppressed(incident);
		} else if (incident.phase !== 'gathering' || this.#admit(incident)) {
			this.ended.push(incident);
		}
	}

	/** Ends one without a word, because its value is no longer followed. */
	forget(value: string): void {
		this.open.delete(value);
	}

	/** Those that are due their first message. With `atOnce`, none goes on gathering. */
	due(atOnce: boolean): Incident[] {
		const {now} = this.#options.moment;
		this.#untold = 0;
		for (const incident of this.open.values()) {
			const ready = atOnce || now - incident.last >= QUIET_MS || now - incident.opened >= LONGEST_GATHERING_MS;
			const cooling = incident.phase === 'gathering' && this.#isCooling(incident);
			if (incident.phase === 'gathering' && ready && !cooling && !this.#admit(incident)) {
				this.open.delete(incident.value);
			}

			this.#untold += Number(incident.phase !== 'told' && !cooling);
		}

		return [...this.ended, ...this.open.values()].filter(({phase}) => phase === 'due');
	}

	save(): SavedIncidents {
		const incidents = [...this.ended, ...this.open.values()].map(incident => ({
			...incident,
			value: redact(incident.value),
			evidence: incident.evidence.summary(),
		}));
		return {incidents, cooldowns: [...this.#cooldowns].map(([value, cooldown]) => [redact(value), cooldown])};
	}

	#isCooling({value}: Incident): boolean {
		const {moment, cooldown} = this.#options;
		return moment.now - (this.#cooldowns.get(value)?.from ?? Number.NEGATIVE_INFINITY) < cooldown;
	}

	#admit(incident: Incident): boolean {
		const {moment, cooldown, confirms} = this.#options;
		if (!confirms(incident)) {
			return false;
		}

		incident.phase = 'due';
		incident.suppressed = this.#cooldowns.get(incident.value)?.suppressed ?? 0;
		this.#cooldowns.delete(incident.value);
		for (const [value, {from, suppressed}] of this.#cooldowns) {
			if (this.#cooldowns.size < MOST_VALUES && (moment.now - from < cooldown || suppressed > 0)) {
				break;
			}

			this.#cooldowns.delete(value);
		}

		this.#cooldowns.set(incident.value, {from: moment.now, suppressed: 0});
		return true;
	}
}
