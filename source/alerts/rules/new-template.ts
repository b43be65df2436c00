import * as z from 'zod';
import type {Batch} from '../../records/batch.ts';
import {type Group, Miner, MOST_GROUPS, resolve} from '../../stats/groups/miner.ts';
import {formatDuration, MINUTE, SECOND} from '../../support/duration.ts';
import {plural} from '../../support/numbers.ts';
import {span} from '../../support/schema/values.ts';
import {redact} from '../../support/secrets.ts';
import {type SampleRecord, sampleOf} from '../incidents/evidence.ts';
import type {Incident} from '../incidents/incidents.ts';
import {type Feed, type RuleContext, type RuleEvaluator, ruleKind} from './kind.ts';

type Options = {readonly within: number; readonly learn?: number | undefined};
/** `learnUntil` is absent when the history had not been read to its end. */
type Saved = {readonly templates: readonly string[]; readonly learnUntil?: number | undefined};
type Sighting = {readonly level: number; readonly sample: SampleRecord | undefined; count: number};

const LEARN_WITHOUT_HISTORY = 10 * MINUTE;
const MOST_SAMPLES = 100;

export const newTemplate = ruleKind(
	'new',
	{new: z.literal(true), within: span().default(MINUTE), learn: span(0).optional()},
	(options, context, saved?: Saved) => new NewTemplate(options, context, saved),
);

class NewTemplate implements RuleEvaluator {
	readonly condition = 'a message template never seen before';
	readonly listsEveryGroup = true;
	readonly #within: number;
	readonly #context: RuleContext;
	// Its own, so that records outside `when` neither teach it nor crowd out what it knows.
	readonly #miner = new Miner();
	readonly #learnUntil: number;
	/** Templates that look new. They wait here while the history, which may yet show them, is being read. */
	readonly #sightings = new Map<Group, Sighting>();
	/** Group ids only rise. Those up to `told` are no longer new, those up to `counted` are in an incident. */
	#told = 0;
	#counted = 0;
	/** Whether the history has once been read to its end. */
	#taught: boolean;

	constructor({within, learn}: Options, context: RuleContext, saved: Saved | undefined) {
		const untaught = saved ? saved.learnUntil === undefined : context.history() === 'missed';
		const period = learn ?? (untaught ? LEARN_WITHOUT_HISTORY : 0);
		this.#taught = saved?.learnUntil !== undefined;
		this.#within = within;
		this.#context = context;
		this.#learnUntil = saved?.learnUntil ?? context.moment.now + period;
		this.#miner.load(saved?.templates ?? []);
		if (untaught && period > 0) {
			context.notice(`it has not seen the earlier logs, so it only learns for the first ${formatDuration(period)}`);
		}
	}

	learn(batch: Batch, matches: Uint8Array): void {
		for (let index = 0; index < batch.count; index++) {
			if (matches[index]) {
				this.#miner.groupOf(batch, index).old = true;
			}
		}
	}

	read(batch: Batch, matches: Uint8Array): Feed {
		const {moment, incidents} = this.#context;
		return (from, to) => {
			this.#told = incidents.open.get('')?.phase === 'gathering' ? this.#told : this.#counted;
			for (let index = from; index < to; index++) {
				const group = matches[index] ? this.#miner.groupOf(batch, index) : undefined;
				if (group && moment.now < this.#learnUntil) {
					group.old = true;
				} else if (group && !group.old && group.id > this.#told) {
					this.#sight(group, batch, index);
				}
			}

			this.#report();
		};
	}

	tick(): number {
		const {moment, incidents} = this.#context;
		this.#report();
		const incident = incidents.open.get('');
		if (incident?.phase === 'told' && moment.now - incident.last > this.#within) {
			incidents.close(incident);
		}

		return incident || this.#sightings.size > 0 ? moment.now + SECOND : Number.POSITIVE_INFINITY;
	}

	headline({reference, count}: Incident): string {
		return `${plural(reference, 'new kind')} of message, in ${plural(count, 'record')}`;
	}

	ending(): string {
		return `nothing new for ${formatDuration(this.#within)}`;
	}

	save(): Saved {
		this.#taught ||= this.#context.history() !== 'reading';
		return {templates: this.#miner.save().map(redact), learnUntil: this.#taught ? this.#learnUntil : undefined};
	}

	#sight(group: Group, batch: Batch, index: number): void {
		const sighting = this.#sightings.get(group);
		if (sighting) {
			sighting.count++;
		} else if (this.#sightings.size < MOST_GROUPS) {
			const sample = this.#sightings.size < MOST_SAMPLES ? sampleOf(batch, index, group) : undefined;
			this.#sightings.set(group, {level: batch.rows.level[index]!, sample, count: 1});
		}
	}

	#report(): void {
		const {moment, incidents, history} = this.#context;
		if (this.#sightings.size === 0 || history() === 'reading') {
			return;
		}

		for (const [group, {level, sample, count}] of [...this.#sightings].filter(([group]) => !resolve(group).old)) {
			// News after a message has gone out needs another, which waits for the cooldown and is never dropped.
			const open = incidents.open.get('');
			const incident = open?.phase === 'gathering' ? open : incidents.start('', {});
			incident.count += count;
			incident.reference += Number(group.id > this.#counted);
			incident.last = moment.now;
			incident.evidence.add(group, level, count);
			if (sample && incident.evidence.wants(group)) {
				incident.evidence.keep(sample);
			}

			this.#counted = Math.max(this.#counted, group.id);
		}

		this.#sightings.clear();
	}
}
