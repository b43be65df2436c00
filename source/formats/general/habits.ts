import {NONE} from '../levels.ts';
import type {Habits} from '../line.ts';
import type {Header} from './header.ts';
import {doubtBits} from './level.ts';

/**
 * In `03:04:05 error opening file`, only the other lines can tell whether `error` is a level. This counts, over a
 * sample, the lines that have such a word and those that have no level at all.
 */
export class HabitCount {
	readonly #doubts: number[] = [];
	#without = 0;
	#lines = 0;

	add({doubts, level}: Header): void {
		this.#lines++;
		if (doubts !== 0) {
			this.#doubts.push(doubts);
		} else if (level === NONE) {
			this.#without++;
		}
	}

	get habits(): Habits {
		return {bare: this.#habit(doubtBits.bare), late: this.#habit(doubtBits.late)};
	}

	#habit(bit: number): boolean | undefined {
		const lines = this.#doubts.filter(doubts => (doubts & bit) !== 0);
		if (lines.length > this.#without) {
			return lines.length > 1 && lines.some(doubts => (doubts & (bit * 2)) !== 0) ? true : undefined;
		}

		return this.#without > Math.max(1, this.#lines / 2) ? false : undefined;
	}
}
