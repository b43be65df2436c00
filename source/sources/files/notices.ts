import {debug} from '../../support/debug.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import type {Sink} from '../types.ts';

const BURST = 20;
const REFILL_TIME = 10_000;
const SUMMARY_DELAY = 1000;
const MOST_NAMED = 5;

/** Passes notices on, a bounded number at a time. The rest are counted, and named in the debug file. */
export class Notices {
	readonly #sink: Sink;
	readonly #subject: string;
	#allowance = BURST;
	#refilledAt = performance.now();
	#withheld = 0;
	#summarisedAt = Number.NEGATIVE_INFINITY;
	#timer: NodeJS.Timeout | undefined;

	/** `subject` completes "12 more notices of …". */
	constructor(sink: Sink, subject: string) {
		this.#sink = sink;
		this.#subject = subject;
	}

	tell(text: string): void {
		const now = performance.now();
		this.#allowance = Math.min(BURST, this.#allowance + (now - this.#refilledAt) / REFILL_TIME);
		this.#refilledAt = now;
		if (this.#allowance >= 1) {
			this.#allowance--;
			this.#sink.notice(text);
			return;
		}

		debug('notice', text);
		this.#withheld++;
		const delay = Math.max(SUMMARY_DELAY, this.#summarisedAt + REFILL_TIME - now);
		this.#timer ??= setTimeout(() => this.flush(), delay).unref();
	}

	flush(): void {
		clearTimeout(this.#timer);
		this.#timer = undefined;
		if (this.#withheld > 0) {
			this.#sink.notice(`${formatCount(this.#withheld)} more notices of ${this.#subject}; the debug file has them`);
			this.#withheld = 0;
			this.#summarisedAt = performance.now();
		}
	}
}

/** Names the rotations that `--since` covers, oldest first, and says how to include them. */
export function describeRange(names: readonly string[]): string {
	const listed = names.length > MOST_NAMED ? `${names[0]} to ${names.at(-1)}` : names.join(', ');
	const [verb, pronoun] = names.length > 1 ? ['are', 'them'] : ['is', 'it'];
	return `${plural(names.length, 'rotation')} in this time range ${verb} left out (${listed}); add --rotated to include ${pronoun}`;
}
