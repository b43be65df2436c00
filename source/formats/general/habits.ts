import {NONE} from '../../records/levels.ts';
import type {LevelStyleHints} from '../line.ts';
import type {Header} from './header.ts';
import {doubtBits, ROUTINE} from './level.ts';
import {LABELLED} from './tokens.ts';

/**
 * In `03:04:05 error opening file`, only the other lines can tell whether `error` is a level. This counts, over a
 * sample, the lines that have such a word and those that have no level at all.
 */
export class HabitCount {
	readonly #doubts: number[] = [];
	#without = 0;
	#lines = 0;
	/** Of the lines without, those that have a time, and those that have columns too. */
	#timed = 0;
	#inColumns = 0;

	add({doubts, level, timed, style}: Header): void {
		this.#lines++;
		if (doubts !== 0) {
			this.#doubts.push(doubts);
		} else if (level === NONE) {
			this.#without++;
			this.#timed += Number(timed);
			this.#inColumns += Number(timed && style > LABELLED);
		}
	}

	get habits(): LevelStyleHints {
		return {bare: this.#habit(doubtBits.bare), late: this.#habit(doubtBits.late), column: this.#column()};
	}

	#column(): false | undefined {
		const sure = this.#count(doubtBits.column * 2);
		const lines = this.#count(doubtBits.column);
		// A banner says nothing of the columns that may follow it, but counts against those that the sample has.
		const against = lines > 0 && sure === 0 ? this.#timed : this.#inColumns;
		return sure < 2 && against > Math.max(lines, this.#lines - this.#without) ? false : undefined;
	}

	#count(bits: number): number {
		return this.#doubts.filter(doubts => (doubts & bits) === bits).length;
	}

	#habit(bit: number): boolean | undefined {
		const lines = this.#count(bit);
		if (lines > this.#without) {
			if (
				lines > 1 &&
				(this.#count(bit * 2) > this.#timed / 2 || this.#count(bit | ROUTINE) > Math.max(1, lines / 3))
			) {
				return true;
			}

			// A logger that writes levels writes one in each line that has a time.
			return this.#timed > Math.max(1, lines / 4) ? false : undefined;
		}

		return this.#without > Math.max(1, this.#lines / 2) ? false : undefined;
	}
}
