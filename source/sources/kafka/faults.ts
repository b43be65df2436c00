import {backoff} from '../../support/backoff.ts';
import {causeOf} from '../../support/errors.ts';
import {groupedBy} from '../../support/grouped.ts';
import {isRetriable, refusalOf} from './connection.ts';

export const NO_LEADER = 'no leader';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;
const MOVE_MS = 5000;
/** A read to the end gives up on a partition that has failed for this long. An election takes a few seconds. */
export const PATIENCE_MS = 10_000;

type Fault = {
	readonly cause: string;
	readonly since: number;
	readonly count: number;
	readonly retryAt: number;
	readonly isLasting: boolean;
	readonly isShown: boolean;
};

/** The partitions that cannot be read just now. Each waits by itself, so that the others go on. */
export class PartitionFaults {
	readonly #faults = new Map<number, Fault>();
	readonly #follow: boolean;

	constructor(follow: boolean) {
		this.#follow = follow;
	}

	/** The causes, with their partitions. */
	get description(): string | undefined {
		const shown = [...this.#faults.keys()].filter(id => this.#faults.get(id)!.isShown).sort((a, b) => a - b);
		const parts = [...groupedBy(shown, id => this.#faults.get(id)!.cause)].map(([cause, ids]) =>
			cause === NO_LEADER ? `${cause} for partition ${ids.join(', ')}` : `${cause} (partition ${ids.join(', ')})`,
		);
		return parts.length > 0 ? parts.join('; ') : undefined;
	}

	get isEmpty(): boolean {
		return this.#faults.size === 0;
	}

	has(id: number): boolean {
		return this.#faults.has(id);
	}

	add(id: number, error: unknown): void {
		const now = performance.now();
		const {since = now, count = 0} = this.#faults.get(id) ?? {};
		const retryAt = now + backoff(count, FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
		const isLasting = !isRetriable(error) || now - since > PATIENCE_MS;
		// One failure alone mostly means that a broker has restarted, and these refusals that a leader has moved.
		const isMoving = /LEADER/.test(refusalOf(error) ?? '') && now - since < MOVE_MS;
		const isShown = isLasting || (count > 0 && !isMoving);
		this.#faults.set(id, {cause: causeOf(error), since, count: count + 1, retryAt, isLasting, isShown});
	}

	clear(id: number): void {
		this.#faults.delete(id);
	}

	keepOnly(ids: readonly number[]): void {
		for (const id of [...this.#faults.keys()].filter(each => !ids.includes(each))) {
			this.#faults.delete(id);
		}
	}

	/** Whether to ask for this partition now. */
	isDue(id: number): boolean {
		const fault = this.#faults.get(id);
		return !fault || (!this.isGivenUp(id) && performance.now() >= fault.retryAt);
	}

	isGivenUp(id: number): boolean {
		return !this.#follow && (this.#faults.get(id)?.isLasting ?? false);
	}
}
