import type {Batch} from '../store/batch.ts';
import {SECOND} from '../support/duration.ts';
import {clamp} from '../support/numbers.ts';
import {LogClock} from './log-clock.ts';
import type {RuleSet} from './rule-set.ts';

/** `blind`: the sources have not kept what was written meanwhile. */
type Stop = {readonly stoppedAt: number; readonly blind: boolean};
type CatchUp = Stop & {readonly clock: LogClock; readonly from: number; idle: number};

// While the process is suspended or starved it reads nothing, which is no silence of the logs.
const LONGEST_STEP_MS = 2 * SECOND;
// One source that never catches up must not keep the others from being judged as they arrive.
const PATIENCE_MS = 5 * SECOND;

/**
 * Drives the rules' time. Live records count when they arrive, whatever their source's clock says. Those from a stop all
 * arrive at once, so they count by the times they state: otherwise a slow trickle would pass for a storm.
 */
export class Pacer {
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
		const catchUp = this.#catchUp;
		if (catchUp) {
			catchUp.idle = 0;
		}

		if (!batch.live) {
			this.#rules.learn(batch);
		} else if (catchUp) {
			this.#addLate(batch, catchUp);
		} else {
			this.#rules.advance(this.#passed(), Date.now());
			this.#rules.add(batch);
		}
	}

	tick(caughtUp: boolean): void {
		const rules = this.#rules;
		const catchUp = this.#catchUp;
		const passed = this.#passed();
		if (!catchUp) {
			rules.advance(passed, Date.now());
			return;
		}

		catchUp.idle += passed;
		if (caughtUp || catchUp.idle > PATIENCE_MS) {
			rules.advance(Math.max(0, catchUp.from + Date.now() - catchUp.stoppedAt - rules.moment.now), Date.now());
			rules.resume(catchUp.blind);
			this.#catchUp = undefined;
		} else if (Number.isNaN(catchUp.clock.front)) {
			rules.advance(passed, catchUp.stoppedAt);
		}
	}

	#addLate(batch: Batch, catchUp: CatchUp): void {
		// A first time outside the stop is in another zone, or plain wrong. Then only the distances between records count.
		const first = Number.isNaN(catchUp.clock.front)
			? batch.rows.time.subarray(0, batch.count).find(time => time > 0)
			: 0;
		if (first && first >= catchUp.stoppedAt && first <= Date.now()) {
			catchUp.clock.front = catchUp.stoppedAt;
		}

		this.#rules.addByLogTime(batch, catchUp.clock);
	}

	#passed(): number {
		const before = this.#lastLook;
		this.#lastLook = Math.round(performance.now());
		return clamp(this.#lastLook - before, 0, LONGEST_STEP_MS);
	}
}
