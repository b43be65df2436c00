import {COLON, COMMA, DASH, findByte, OPEN_SQUARE, QUOTE, SPACE, skipWord} from '../../bytes.ts';
import type {Line} from '../../line.ts';
import {takeClient} from '../../web.ts';

const MOST_WORDS = 12;

/** The words before an access line's time: perhaps a virtual host, then the client or a list of proxies, identity and user. */
export class Lead {
	count = 0;
	/** Where each word starts, and then the time's bracket. */
	readonly #starts = new Int32Array(MOST_WORDS + 1);

	/** Returns where the bracket of the time opens, or -1. That of an IPv6 address has a colon soon after it. */
	read(bytes: Buffer, start: number): number {
		const starts = this.#starts;
		let count = 0;
		let at = start;
		for (; bytes[at] !== OPEN_SQUARE || bytes[at + 1] === COLON || bytes[at + 5] === COLON; at++) {
			starts[count++] = at;
			at = skipWord(bytes, at);
			if (bytes[at] !== SPACE || count === MOST_WORDS) {
				return -1;
			}
		}

		starts[count] = at;
		this.count = count;
		return at;
	}

	/** Gives the line its client, and the fields around it. */
	take(line: Line): void {
		const {bytes} = line;
		const {count} = this;
		const starts = this.#starts;
		let last = count > 3 ? count - 3 : 0;
		// A user's name may hold spaces. The identity before it is a dash.
		for (let index = count - 3; index > 0; index--) {
			last = bytes[starts[index]!] === DASH && bytes[starts[index + 1]!] !== DASH ? index - 1 : last;
		}

		let first = last;
		while (first > 0 && bytes[starts[first]! - 2] === COMMA) {
			first--;
		}

		const quoted = bytes[starts[first]!] === QUOTE;
		const start = starts[first]! + Number(quoted);
		const end = count === 0 ? start : starts[last + 1]! - 1;
		line.field('vhost', starts[0]!, starts[first]! - 1);
		takeClient(line, start, quoted ? findByte(bytes, QUOTE, start, end) : end);
		line.field('user', starts[Math.min(count, last + 2)]!, starts[count]! - 1);
	}
}
