import type {Engine} from '../../engine/engine.ts';
import type {Checkpoint} from '../../sources/types.ts';
import {MINUTE, SECOND} from '../../support/duration.ts';
import {causeOf} from '../../support/errors.ts';
import type {Alerting} from '../alerting.ts';
import {writeState} from './file.ts';
import {type SavedPositions, updatePositions} from './positions.ts';
import type {State} from './upgrade.ts';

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
	#positions: SavedPositions;
	/** Where each channel's last stream ended, since the last save. */
	readonly #ended = new Map<string, Checkpoint>();
	#last = {time: Number.NEGATIVE_INFINITY, cost: 0, records: 0, summary: ''};

	constructor(options: Options) {
		this.#options = options;
		this.#positions = {positions: options.saved?.positions ?? {}, absent: options.saved?.absent ?? {}};
		// The last save can be seconds old, and the lines since then would count again when the file returns.
		options.engine.onStreamEnd((channel, checkpoint) => {
			this.#ended.set(channel, checkpoint);
		});
	}

	saveIfDue(): void {
		const {time, cost, records, summary} = this.#last;
		const changed = this.#options.engine.records !== records || this.fault;
		const interval = Math.max(changed ? BUSY_INTERVAL_MS : IDLE_INTERVAL_MS, cost / SHARE_OF_TIME);
		if (this.#summary() !== summary || performance.now() - time >= interval) {
			this.save();
		}
	}

	/** A failure is only reported: a full disk is just when alerts are needed. */
	save(): void {
		const {file, engine, alerting, saved, notice} = this.#options;
		// A source that was added stays so until it has a position.
		const sources = saved?.sources && engine.channelCount === 0 ? saved.sources : this.#options.sources;
		const time = performance.now();
		this.#updatePositions();
		const before = this.fault;
		try {
			writeState(file, {...alerting.save(), ...this.#positions, sources} satisfies State);
			this.fault = undefined;
		} catch (error) {
			this.fault = causeOf(error);
			alerting.startNewSeries();
		}

		if (this.fault !== before) {
			notice(`${file}: ${this.fault ? `cannot save the state: ${this.fault}` : 'saving the state again'}`);
		}

		this.#last = {time, cost: performance.now() - time, records: engine.records, summary: this.#summary()};
	}

	/** Changes with each event that must be saved at once. */
	#summary(): string {
		const {engine, alerting} = this.#options;
		return [alerting.outbox.revision, alerting.rules.time.catchingUp, engine.channelCount, engine.backlogDone].join();
	}

	/** A source that is not open just now, such as a host that is down, keeps its place. */
	#updatePositions(): void {
		const {engine, alerting} = this.#options;
		const known = new Set(engine.channels.map(({name}) => name));
		const isExpected = (name: string): boolean => alerting.rules.time.catchingUp || known.has(name);
		const ended = [...this.#ended].map(([name, checkpoint]) => [name, [checkpoint]]);
		const positions = {...this.#positions.positions, ...Object.fromEntries(ended)};
		this.#positions = updatePositions({...this.#positions, positions}, engine.checkpoints(), isExpected);
		this.#ended.clear();
	}
}
