import type {Engine} from '../../engine/engine.ts';
import type {Checkpoint} from '../../sources/types.ts';
import {MINUTE, SECOND} from '../../support/duration.ts';
import {causeOf} from '../../support/errors.ts';
import type {Alerting, AlertingOptions, SavedAlerting} from '../alerting.ts';
import {writeState} from './file.ts';

type Positions = Readonly<Record<string, readonly Checkpoint[]>>;

/** One snapshot, so that each record is either counted in it or lies after its positions. */
export type State = SavedAlerting & {readonly positions: Positions; readonly sources?: readonly string[]};

type Options = {
	readonly file: string;
	readonly engine: Engine;
	readonly alerting: Alerting;
	readonly saved: State | undefined;
	/** As the user named them. */
	readonly sources: readonly string[];
	notice(text: string): void;
};

const BUSY_INTERVAL_MS = 5 * SECOND;
const IDLE_INTERVAL_MS = MINUTE;
// A large state is saved less often, so that saving takes at most this part of the time.
const SHARE_OF_TIME = 0.02;

/** Saves the state: at once when the outbox or the set of sources has changed, and otherwise now and then. */
export class StateSaver {
	/** Why the last save failed, if it did. */
	fault: string | undefined;
	readonly #options: Options;
	#positions: Positions;
	#last = {time: Number.NEGATIVE_INFINITY, cost: 0, records: 0, landmarks: ''};

	constructor(options: Options) {
		this.#options = options;
		this.#positions = options.saved?.positions ?? {};
	}

	saveIfDue(): void {
		const {time, cost, records, landmarks} = this.#last;
		const changed = this.#options.engine.records !== records || this.fault;
		const interval = Math.max(changed ? BUSY_INTERVAL_MS : IDLE_INTERVAL_MS, cost / SHARE_OF_TIME);
		if (this.#landmarks() !== landmarks || performance.now() - time >= interval) {
			this.save();
		}
	}

	/** A failure is told of and no more: a full disk is just when alerts are needed. */
	save(): void {
		const {file, engine, alerting, sources, notice} = this.#options;
		const time = performance.now();
		this.#positions = {...this.#stillWanted(), ...engine.checkpoints()};
		const before = this.fault;
		try {
			writeState(file, {...alerting.save(), positions: this.#positions, sources} satisfies State);
			this.fault = undefined;
		} catch (error) {
			this.fault = causeOf(error);
		}

		if (this.fault !== before) {
			notice(`${file}: ${this.fault ? `cannot save the state: ${this.fault}` : 'saving the state again'}`);
		}

		this.#last = {time, cost: performance.now() - time, records: engine.records, landmarks: this.#landmarks()};
	}

	#landmarks(): string {
		const {engine, alerting} = this.#options;
		return [alerting.outbox.revision, alerting.rules.moment.catchingUp, engine.channelCount, engine.backlogDone].join();
	}

	/** A source that is not open just now, such as a host that is down, keeps its place. */
	#stillWanted(): Positions {
		const {engine, alerting} = this.#options;
		const known = new Set(engine.channels.map(({name}) => name));
		const {catchingUp} = alerting.rules.moment;
		return Object.fromEntries(Object.entries(this.#positions).filter(([name]) => catchingUp || known.has(name)));
	}
}

/** How to go on from a saved state. */
export function resumeFrom(saved: State, engine: Engine): AlertingOptions['resume'] {
	const positioned = new Map<string, boolean>();
	return {
		saved,
		blind: Object.keys(saved.positions).length === 0,
		caughtUp: () => engine.caughtUp,
		keeps(source): boolean {
			positioned.set(source, positioned.get(source) ?? Object.hasOwn(engine.checkpoints(), source));
			return positioned.get(source)!;
		},
	};
}
