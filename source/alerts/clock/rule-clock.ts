import type {Batch} from '../../records/batch.ts';
import {MINUTE, SECOND} from '../../support/duration.ts';
import type {RuleSet} from '../rule-set.ts';
import {LogClock} from './log-clock.ts';
import {TimeSorter} from './time-sorter.ts';

/** The stop that a run follows. */
export type Stop = {
	readonly stoppedAt: number;
	/** Whether no source has kept what was written meanwhile. */
	readonly blind: boolean;
	/** Whether this source can have records from the stop. A pipe or a listener cannot. */
	keeps(source: string): boolean;
	caughtUp(): boolean;
};

type CatchUp = Stop & {
	readonly after: 'stop' | 'suspend';
	readonly clock: LogClock;
	/** The rules' time when the stop began. */
	readonly from: number;
	/** How long no record from the stop has come. */
	idle: number;
};

/** A longer pause between two ticks means that the process, or the whole machine, was suspended. */
const SUSPEND_MS = 3 * SECOND;
/** After a suspend, every source gets this long to notice what it has missed. */
const WAKE_UP_MS = 1.5 * SECOND;
const LONGEST_WAKE_UP_MS = MINUTE;
// One source that never catches up must not keep the others from being judged as they arrive.
const PATIENCE_MS = 5 * SECOND;

/**
 * Drives the rules' time. Live records count when they arrive, whatever their source's clock says. Those from a stop or a
 * suspend all arrive at once, so they count by the times they state: otherwise a slow trickle would pass for a storm.
 */
export class RuleClock {
	readonly #rules: RuleSet;
	readonly #isBehind: () => boolean;
	#catchUp: CatchUp | undefined;
	/** After a suspend the sources come in one after another, and not merged by time as they do after a stop. */
	#sorter: TimeSorter | undefined;
	#sortingSince = 0;
	/** Monotonic time, so that a correction of the date fires nothing. */
	#lastTick = Math.round(performance.now());
	#lastDate = Date.now();

	/** `isBehind` says whether any source has more waiting to be read. */
	constructor(rules: RuleSet, stop: Stop | undefined, isBehind: () => boolean) {
		this.#rules = rules;
		this.#isBehind = isBehind;
		rules.time.calendar = Date.now();
		if (stop) {
			this.#startCatchUp(stop, 'stop');
		}
	}

	/** The date up to which records have been taken in. */
	get reached(): number {
		return this.#catchUp?.stoppedAt ?? Date.now();
	}

	/** Whether some records have been read, and wait to be counted. */
	get holdsRecords(): boolean {
		return this.#sorter !== undefined;
	}

	add(batch: Batch): void {
		if (!batch.live) {
			this.#rules.learn(batch);
		} else if (!this.#catchUp?.keeps(batch.source)) {
			this.tick();
		}

		// The tick may have found a suspend.
		const catchUp = this.#catchUp;
		if (catchUp?.keeps(batch.source)) {
			catchUp.idle = 0;
			this.#addLate(batch, catchUp);
		} else if (batch.live) {
			this.#rules.add(batch);
		}
	}

	tick(): void {
		const [lastTick, lastDate] = [this.#lastTick, this.#lastDate];
		this.#lastTick = Math.round(performance.now());
		this.#lastDate = Date.now();
		const passed = this.#lastTick - lastTick;
		// Monotonic time stands still while the machine sleeps.
		const pause = Math.max(passed, this.#lastDate - lastDate);
		if (this.#catchUp) {
			this.#continueCatchUp(this.#catchUp, Math.min(passed, SUSPEND_MS));
		} else if (pause > SUSPEND_MS) {
			this.#wakeUp(lastDate, pause);
		} else {
			this.#rules.advance(passed, Date.now());
		}
	}

	/** Counts the records that are being held. */
	flush(): void {
		const sorter = this.#sorter;
		this.#sorter = undefined;
		sorter?.finish();
	}

	#startCatchUp(stop: Stop, after: CatchUp['after']): CatchUp {
		const {time} = this.#rules;
		time.catchingUp = true;
		time.calendar = stop.stoppedAt;
		this.#catchUp = {...stop, after, clock: new LogClock(), from: time.now, idle: 0};
		return this.#catchUp;
	}

	#wakeUp(stoppedAt: number, length: number): void {
		const caughtUp = (): boolean => {
			// A busy source always lags a little, and is back once its records are from the present.
			const isRecent = Date.now() - catchUp.clock.latest < SUSPEND_MS;
			const isOverdue = this.#lastTick - this.#sortingSince > LONGEST_WAKE_UP_MS;
			return !this.#sorter && (!this.#isBehind() || isRecent || isOverdue);
		};

		const catchUp: CatchUp = this.#startCatchUp(
			{stoppedAt, blind: length > MINUTE, keeps: () => true, caughtUp},
			'suspend',
		);
		this.#sortingSince = this.#lastTick;
		this.#startSorting(catchUp);
	}

	#startSorting(catchUp: CatchUp): void {
		this.#sorter = new TimeSorter(batch => this.#addByLogTime(batch, catchUp));
	}

	#continueCatchUp(catchUp: CatchUp, passed: number): void {
		const sortedFor = this.#lastTick - this.#sortingSince;
		if (this.#sorter && sortedFor >= (this.#isBehind() ? PATIENCE_MS : WAKE_UP_MS)) {
			this.flush();
		}

		catchUp.idle += passed;
		if (catchUp.caughtUp() || catchUp.idle > PATIENCE_MS) {
			this.flush();
			this.#skipToPresent(catchUp);
			const length = catchUp.after === 'stop' ? Number.POSITIVE_INFINITY : Math.max(0, Date.now() - catchUp.stoppedAt);
			this.#rules.resume({blind: catchUp.blind, length});
			this.#catchUp = undefined;
		}
	}

	#addLate(batch: Batch, catchUp: CatchUp): void {
		if (!batch.live) {
			return;
		}

		if (!this.#sorter) {
			this.#addByLogTime(batch, catchUp);
			return;
		}

		this.#sorter.add(batch);
		if (this.#sorter.isFull) {
			this.flush();
			this.#startSorting(catchUp);
		}
	}

	#addByLogTime(batch: Batch, catchUp: CatchUp): void {
		if (Number.isNaN(catchUp.clock.latest)) {
			this.#placeFirst(batch, catchUp);
		}

		this.#rules.addByLogTime(batch, catchUp.clock);
	}

	/** Decides where in the stop the first record lies. Later records follow by their distance from it. */
	#placeFirst({rows, count}: Batch, catchUp: CatchUp): void {
		const {clock, stoppedAt} = catchUp;
		const isFromStop = (time: number): boolean => time >= stoppedAt - MINUTE && time <= Date.now();
		const times = rows.time.subarray(0, count).filter(time => !Number.isNaN(time));
		// The second is asked too, since one line can have a wrong date.
		const first = times.subarray(0, 2).find(isFromStop);
		if (first === undefined) {
			// It states no time, or one in another zone. At the end of the stop, no cooldown that has run out can hide it.
			this.#skipToPresent(catchUp);
		} else {
			clock.latest = Math.min(first, stoppedAt);
			clock.agreesWithOurs = true;
		}
	}

	#skipToPresent({from, stoppedAt}: CatchUp): void {
		const present = from + Date.now() - stoppedAt;
		this.#rules.advance(Math.max(0, present - this.#rules.time.now), Date.now());
	}
}
