import type {Batch} from '../records/batch.ts';
import {MINUTE, SECOND} from '../support/duration.ts';
import {clamp} from '../support/numbers.ts';
import {LogClock} from './log-clock.ts';
import type {RuleSet} from './rule-set.ts';

/** The stop that a run follows. */
export type Stop = {
	readonly stoppedAt: number;
	/** Whether no source has kept what was written meanwhile. */
	readonly blind: boolean;
	/** Whether this source can have records from the stop. A pipe or a listener cannot. */
	keeps(source: string): boolean;
	caughtUp(): boolean;
};

type CatchUp = Stop & {readonly clock: LogClock; readonly from: number; idle: number};

// While the process is suspended or starved it reads nothing, which is no silence of the logs.
const LONGEST_STEP_MS = 2 * SECOND;
// One source that never catches up must not keep the others from being judged as they arrive.
const PATIENCE_MS = 5 * SECOND;

/**
 * Drives the rules' time. Live records count when they arrive, whatever their source's clock says. Those from a stop all
 * arrive at once, so they count by the times they state: otherwise a slow trickle would pass for a storm.
 */
export class RuleClock {
	readonly #rules: RuleSet;
	#catchUp: CatchUp | undefined;
	/** Of a clock that is never set, so a correction of the date fires nothing. */
	#lastLook = Math.round(performance.now());

	constructor(rules: RuleSet, stop: Stop | undefined) {
		this.#rules = rules;
		this.#catchUp = stop && {...stop, clock: new LogClock(), from: rules.moment.now, idle: 0};
		rules.moment.catchingUp = stop !== undefined;
		rules.moment.calendar = stop?.stoppedAt ?? Date.now();
	}

	/** The date up to which records have been taken in. */
	get reached(): number {
		return this.#catchUp?.stoppedAt ?? Date.now();
	}

	add(batch: Batch): void {
		const catchUp = this.#catchUp?.keeps(batch.source) ? this.#catchUp : undefined;
		if (catchUp) {
			catchUp.idle = 0;
		}

		if (!batch.live) {
			this.#rules.learn(batch);
		} else if (catchUp) {
			this.#placeFirst(batch, catchUp);
			this.#rules.addByLogTime(batch, catchUp.clock);
		} else {
			this.tick();
			this.#rules.add(batch);
		}
	}

	tick(): void {
		const rules = this.#rules;
		const catchUp = this.#catchUp;
		const passed = this.#passed();
		if (!catchUp) {
			rules.advance(passed, Date.now());
			return;
		}

		catchUp.idle += passed;
		if (catchUp.caughtUp() || catchUp.idle > PATIENCE_MS) {
			this.#passStop(catchUp);
			rules.resume(catchUp.blind);
			this.#catchUp = undefined;
		}
	}

	/** Later records follow by their distance from the first. */
	#placeFirst({rows, count}: Batch, catchUp: CatchUp): void {
		const {clock, stoppedAt} = catchUp;
		if (!Number.isNaN(clock.front)) {
			return;
		}

		const first = rows.time.subarray(0, count).find(time => !Number.isNaN(time));
		if (first !== undefined && first >= stoppedAt - MINUTE && first <= Date.now()) {
			clock.front = Math.min(first, stoppedAt);
		} else {
			// It states no time, or one in another zone. At the end of the stop, no cooldown that has run out can hide it.
			this.#passStop(catchUp);
		}
	}

	#passStop({from, stoppedAt}: CatchUp): void {
		const rules = this.#rules;
		rules.advance(Math.max(0, from + Date.now() - stoppedAt - rules.moment.now), Date.now());
	}

	#passed(): number {
		const before = this.#lastLook;
		this.#lastLook = Math.round(performance.now());
		return clamp(this.#lastLook - before, 0, LONGEST_STEP_MS);
	}
}
