import type {Batch} from '../records/batch.ts';
import type {LogClock} from './log-clock.ts';
import {digest} from './message.ts';
import {type Firing, Rule, type RuleSurroundings, type SavedRule} from './rule.ts';
import type {RuleSettings} from './rules/kind.ts';

export type SavedRules = {readonly now: number; readonly rules: Readonly<Record<string, SavedRule>>};

const MOST_FIRING_LISTED = 100;

/** All the rules, and the time that they share. It has no clock of its own: whoever drives it says how time passes. */
export class RuleSet {
	readonly moment = {now: 0, calendar: Date.now(), catchingUp: false};
	readonly #surroundings: RuleSurroundings;
	#rules: Rule[] = [];

	constructor(settings: readonly RuleSettings[], surroundings: Omit<RuleSurroundings, 'moment'>, saved?: SavedRules) {
		this.#surroundings = {...surroundings, moment: this.moment};
		this.moment.now = saved?.now ?? 0;
		this.#build(settings, saved);
	}

	get firing(): Firing[] {
		return this.#rules.flatMap(rule => rule.firing(MOST_FIRING_LISTED));
	}

	/** Whether any rule has a use for what was there before the start. */
	get learns(): boolean {
		return this.#rules.some(({detector}) => detector.learn);
	}

	configure(settings: readonly RuleSettings[]): void {
		this.#build(settings, this.save());
	}

	learn(batch: Batch): void {
		for (const rule of this.#rules) {
			rule.learn(batch);
		}
	}

	/** Takes records as arriving now. */
	add(batch: Batch): void {
		for (const rule of this.#rules) {
			rule.read(batch)(0, batch.count);
		}
	}

	/** Takes each record as arriving at the time it states, and one that states none together with the one before. */
	addByLogTime(batch: Batch, clock: LogClock): void {
		const feeds = this.#rules.map(rule => rule.read(batch));
		let from = 0;
		const feedUpTo = (to: number): void => {
			for (const feed of to > from ? feeds : []) {
				feed(from, to);
			}

			from = to;
		};

		for (let index = 0; index < batch.count; index++) {
			const passed = clock.step(batch.rows.time[index]!);
			if (passed > 0 || (clock.front !== this.moment.calendar && !Number.isNaN(clock.front))) {
				feedUpTo(index);
				this.advance(passed, clock.front);
			}
		}

		feedUpTo(batch.count);
	}

	/** Lets time pass, stopping wherever a rule has something to do. `calendar` is the date at the end of it. */
	advance(passed: number, calendar: number): void {
		const {moment} = this;
		const end = moment.now + passed;
		do {
			moment.now = Math.max(moment.now, Math.min(end, ...this.#rules.map(({next}) => next)));
			moment.calendar = calendar - (end - moment.now);
			for (const rule of this.#rules) {
				if (rule.next <= moment.now) {
					rule.tick();
				}
			}
		} while (moment.now < end);
	}

	resume(blind: boolean): void {
		this.moment.catchingUp = false;
		for (const rule of this.#rules) {
			rule.detector.resume?.(blind);
			rule.next = 0;
		}
	}

	/** No more records will come, so no message waits for any. */
	flush(): void {
		for (const rule of this.#rules) {
			rule.tick(true);
		}
	}

	save(): SavedRules {
		return {
			now: this.moment.now,
			rules: Object.fromEntries(this.#rules.map(rule => [keyOf(rule.settings), rule.save()])),
		};
	}

	#build(settings: readonly RuleSettings[], saved: SavedRules | undefined): void {
		const {history} = this.#surroundings;
		this.#rules = settings.map(one => {
			const kept = saved?.rules[keyOf(one)];
			return new Rule(one, {...this.#surroundings, history: saved && !kept ? () => 'missed' : history}, kept);
		});
	}
}

/** A rule keeps what it knows for as long as it counts the same records, whatever its limits become. */
function keyOf({name, kind, when, per, of}: RuleSettings): string {
	return digest(name, kind, when, per, of);
}
