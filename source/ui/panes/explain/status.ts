import {setImmediate} from 'node:timers/promises';
import {type Explanation, type Finding, overlapOf} from '../../../analysis/explain/types.ts';
import {debug} from '../../../support/debug.ts';
import {SECOND} from '../../../support/duration.ts';
import {causeOf} from '../../../support/errors.ts';
import {type ScreenLine, span} from '../../../terminal/line.ts';
import type {Services} from '../../services.ts';
import {pulseOf} from './pulse.ts';
import type {RecentExplanation} from './run.ts';

type Wording = typeof import('./status-text.ts');

const PULSE_EVERY = 2 * SECOND;
// The pause after a look, in times what that look cost. While the totals show no change, looks take under 0.2% of the CPU.
const SHORTEST_REST = 10;
const LONGEST_REST = 200;
const REST_IN_CALM = 600;
const REFRESH_IN_TROUBLE = 10 * SECOND;
const REFRESH_IN_CALM = 30 * SECOND;

/** Explains the latest records in the background: at the start, when the totals change, and now and then. */
export class StatusWatch {
	readonly #services: Services;
	#shown: {readonly recent: RecentExplanation; readonly wording: Wording} | undefined;
	/** What the last look was based on, when it ended, and how long it took. */
	#last = {mutes: [] as readonly string[], records: 0, pulse: '', end: Number.NEGATIVE_INFINITY, cost: 0};
	#pulse = {text: '', time: Number.NEGATIVE_INFINITY};
	/** It grows while looks find nothing new, so that a restless log does not keep them coming. */
	#rest = SHORTEST_REST;
	#hasDoubted = false;
	#isLooking = false;

	constructor(services: Services) {
		this.#services = services;
	}

	lines(width: number, rows: 1 | 2): ScreenLine[] {
		const waiting = this.#isLooking ? [[span('Looking for trouble', 'faint')]] : [];
		const context = {theme: this.#services.theme, now: this.#services.now()};
		return this.#shown?.wording.statusLines(this.#shown.recent, context, width, rows) ?? waiting;
	}

	update(): void {
		if (!this.#isLooking && this.#isDue()) {
			this.#isLooking = true;
			this.#look()
				.catch(error => debug('status', causeOf(error)))
				.finally(() => {
					this.#isLooking = false;
					this.#services.redraw();
				});
		}
	}

	#isDue(): boolean {
		const {totals, mutes} = this.#services;
		const now = performance.now();
		const last = this.#last;
		if (totals.records === 0 || !this.#shown || mutes.queries !== last.mutes) {
			return totals.records > 0 && (this.#shown !== undefined || now - last.end > REFRESH_IN_TROUBLE);
		}

		if (now - this.#pulse.time >= PULSE_EVERY) {
			this.#pulse = {text: pulseOf(totals, this.#services.now()), time: now};
		}

		const rested = now - last.end;
		if (this.#pulse.text !== last.pulse) {
			return rested >= Math.max(PULSE_EVERY, this.#rest * last.cost);
		}

		const isInTrouble = ongoingIn(this.#shown.recent.explanation) !== undefined;
		const hasMoved = totals.records !== last.records || (isInTrouble && this.#services.now() > totals.last);
		// "Too few records to tell" is soon out of date.
		const isCalm = !isInTrouble && this.#shown.recent.explanation?.isComparable;
		const pause = (isCalm ? REST_IN_CALM : this.#rest) * last.cost;
		return hasMoved && rested >= Math.max(pause, isInTrouble ? REFRESH_IN_TROUBLE : REFRESH_IN_CALM);
	}

	async #look(): Promise<void> {
		const services = this.#services;
		const start = performance.now();
		const {totals, mutes} = services;
		const hasNewMutes = mutes.queries !== this.#last.mutes;
		const hasNewPulse = this.#pulse.text !== this.#last.pulse;
		this.#last = {
			mutes: mutes.queries,
			records: totals.records,
			pulse: pulseOf(totals, services.now()),
			end: start,
			cost: 0,
		};
		this.#pulse = {text: this.#last.pulse, time: start};
		// It starts inside a frame, which must not wait for the code to load.
		await setImmediate();
		const [{explainRecent}, wording] = await Promise.all([import('./run.ts'), import('./status-text.ts')]);
		const before = this.#shown && ongoingIn(this.#shown.recent.explanation);
		const loaded = performance.now();
		const recent = await explainRecent(services, before?.span?.from);
		this.#last = {...this.#last, end: performance.now(), cost: performance.now() - loaded};
		const same = before && recent.explanation?.findings.find(finding => overlapOf(finding.span!, before.span!) > 0);
		const isUnchanged = before ? same?.ongoing === true : ongoingIn(recent.explanation) === undefined;
		// A routine look in calm time must not delay the one for the next change.
		const wasInVain = isUnchanged && (hasNewPulse || before !== undefined);
		this.#rest = wasInVain ? Math.min(LONGEST_REST, 2 * this.#rest) : SHORTEST_REST;
		// Trouble at the edge of what can be told may vanish from one look, and be back in the next.
		this.#hasDoubted = before !== undefined && !same && !hasNewMutes && !this.#hasDoubted;
		if (!this.#hasDoubted) {
			this.#shown = {recent, wording};
		}
	}
}

function ongoingIn(explanation: Explanation | undefined): Finding | undefined {
	return explanation?.findings.find(({ongoing}) => ongoing);
}
