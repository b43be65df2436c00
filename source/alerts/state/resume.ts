import {Engine} from '../../engine/engine.ts';
import {createHistorySource} from '../../sources/files/history.ts';
import type {SourceOptions} from '../../sources/types.ts';
import type {RuleSet} from '../rule-set.ts';
import {readState, STATE_VERSION} from './file.ts';
import {realPathOf} from './location.ts';
import {absentCheckpoints, renamedChannels} from './positions.ts';
import {type State, upgradeState} from './upgrade.ts';

export type LoadedState = {readonly state: State; readonly isUpgraded: boolean};

/** The saved state in today's shape, or undefined at a first start. */
export function loadState(file: string, notice: (text: string) => void): LoadedState | undefined {
	const stored = readState(file, notice);
	if (!stored) {
		return undefined;
	}

	return {state: upgradeState(stored), isUpgraded: stored.version < STATE_VERSION};
}

/** Where the sources go on. `sources` are their names, with paths made absolute. */
export function resumeOptions(saved: State, sources: readonly string[]): SourceOptions['resume'] {
	const known = new Set(saved.sources?.map(realPathOf));
	const added = saved.sources ? sources.filter(name => !known.has(realPathOf(name))) : [];
	return {savedAt: saved.savedAt, channels: saved.positions, absent: absentCheckpoints(saved), added};
}

/** How the rules go on from a saved state. */
export class Resumption {
	readonly saved: State;
	readonly blind: boolean;
	readonly #isUpgraded: boolean;
	readonly #engine: Engine;
	readonly #onRenamed: (from: string, to: string) => void;
	readonly #hasPosition = new Map<string, boolean>();
	readonly #renamed = new Set<string>();

	/** `onRenamed` hears of each file that now goes by another name, before its first record. */
	constructor({state, isUpgraded}: LoadedState, engine: Engine, onRenamed: (from: string, to: string) => void) {
		this.saved = state;
		this.blind = Object.keys(state.positions).length === 0;
		this.#isUpgraded = isUpgraded;
		this.#engine = engine;
		this.#onRenamed = onRenamed;
	}

	readonly keeps = (source: string): boolean => {
		if (!this.#hasPosition.has(source)) {
			this.#hasPosition.set(source, false);
			this.#readPositions();
		}

		return this.#hasPosition.get(source)!;
	};

	readonly caughtUp = (): boolean => {
		this.#readPositions();
		return this.#engine.caughtUp;
	};

	/** After an upgrade the old lines can have other levels and groups, so the rules that learn read them again. */
	async relearn(rules: RuleSet, signal: AbortSignal): Promise<void> {
		if (this.#isUpgraded && rules.learns) {
			const sources = [createHistorySource(this.saved.positions)];
			const history = new Engine({sources, reader: this.#engine.options.reader, follow: false, backlog: 'ordered'});
			history.onSettled(batch => rules.learn(batch));
			await history.run(signal);
		}
	}

	#readPositions(): void {
		const current = this.#engine.checkpoints();
		for (const name of Object.keys(current)) {
			this.#hasPosition.set(name, true);
		}

		for (const [from, to] of renamedChannels(this.saved.positions, current)) {
			if (!this.#renamed.has(from)) {
				this.#renamed.add(from);
				this.#onRenamed(from, to);
			}
		}
	}
}
