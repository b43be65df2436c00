import type {Batch} from '../../records/batch.ts';
import {formatDuration, SECOND} from '../../support/duration.ts';
import {span} from '../../support/schema/values.ts';
import type {Incident} from '../incidents/incidents.ts';
import {type Feed, per, type RuleContext, type RuleEvaluator, ruleKind} from './kind.ts';
import {ValueTable} from './values.ts';

/** `stated` is the time in the last heartbeat's own text. */
type Pulse = {readonly value: string; heard: number; stated: number | null};
type Saved = readonly [string, [heard: number, stated: number | null]][];

export const silence = ruleKind(
	'silence',
	{silence: span(), per},
	(options, context, saved?: Saved) => new Silence(options.silence, options.per, context, saved),
);

class Silence implements RuleEvaluator {
	readonly condition: string;
	readonly #span: number;
	readonly #context: RuleContext;
	readonly #table: ValueTable<Pulse>;

	constructor(length: number, field: string | undefined, context: RuleContext, saved: Saved = []) {
		const create = (value: string): Pulse => ({value, heard: context.moment.now, stated: null});
		this.condition = `none for ${formatDuration(length)}`;
		this.#span = length;
		this.#context = context;
		this.#table = new ValueTable({field, create, worth: ({heard}) => heard}, context);
		for (const [value, [heard, stated]] of saved) {
			this.#table.items.set(value, {value, heard, stated});
		}

		// A heartbeat that never comes at all is a silence too.
		if (field === undefined) {
			this.#table.get('');
		}
	}

	read(batch: Batch, matches: Uint8Array): Feed {
		return (from, to) => {
			for (let index = from; index < to; index++) {
				const pulse = matches[index] ? this.#table.at(batch, index) : undefined;
				if (pulse) {
					this.#hear(pulse, batch.rows.time[index]!);
				} else if (matches[index]) {
					this.#table.noteMissingField();
				}
			}
		};
	}

	tick(): number {
		const {moment, incidents} = this.#context;
		let next = moment.now + this.#span;
		for (const {value, heard} of moment.catchingUp ? [] : this.#table.items.values()) {
			if (moment.now - heard <= this.#span) {
				next = Math.min(next, heard + this.#span + 1);
			} else if (!incidents.open.has(value)) {
				incidents.start(value, {first: heard, last: heard});
			}
		}

		// With many values one is always about to fall silent, and each look goes through them all.
		return Math.max(next, moment.now + Math.min(SECOND, this.#span / 4));
	}

	/** A heartbeat may have been missed rather than missing, so each gets a full span from now. */
	resume(): void {
		for (const pulse of this.#table.items.values()) {
			pulse.heard = this.#context.moment.now;
		}
	}

	headline({first, ended}: Incident): string {
		return `no matching record for ${formatDuration((ended ?? this.#context.moment.now) - first)}`;
	}

	ending({first, ended}: Incident): string {
		return `heard again after ${formatDuration(ended! - first)}`;
	}

	save(): Saved {
		return this.#table.save(({heard, stated}): [number, number | null] => [heard, stated]);
	}

	#hear(pulse: Pulse, time: number): void {
		const {moment, incidents} = this.#context;
		// While catching up, only the heartbeats' own times tell of a gap: another log may keep another clock.
		const gap = moment.catchingUp && pulse.stated !== null ? time - pulse.stated : 0;
		const missed = {first: moment.now - gap, last: moment.now - gap};
		const incident =
			incidents.open.get(pulse.value) ?? (gap > this.#span ? incidents.start(pulse.value, missed) : undefined);
		if (incident) {
			incidents.close(incident);
		}

		pulse.heard = moment.now;
		pulse.stated = Number.isNaN(time) ? null : time;
	}
}
