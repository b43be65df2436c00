import {COLON, COMMA, DASH, findByte, OPEN_ROUND, OPEN_SQUARE, QUOTE, SPACE, skipWord} from '../../bytes.ts';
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
		const lastAddress = this.#lastAddress(bytes);
		// Behind a proxy some write the visitor, and then the proxy in brackets: `198.51.100.2 (192.0.2.5) - -`.
		const proxied = lastAddress > 0 && bytes[starts[lastAddress]!] === OPEN_ROUND;
		const last = proxied ? lastAddress - 1 : lastAddress;
		let first = last;
		while (first > 0 && bytes[starts[first]! - 2] === COMMA) {
			first--;
		}

		const quoted = bytes[starts[first]!] === QUOTE;
		const start = starts[first]! + Number(quoted);
		const end = count === 0 ? start : starts[last + 1]! - 1;
		line.field('vhost', starts[0]!, starts[first]! - 1);
		takeClient(line, start, quoted ? findByte(bytes, QUOTE, start, end) : end);
		if (proxied) {
			const proxyStart = starts[lastAddress]! + 1;
			const proxyEnd = starts[lastAddress + 1]! - 2;
			// Where no visitor is named, the request came straight from the address in brackets.
			if (line.clientEnd === line.clientStart) {
				takeClient(line, proxyStart, proxyEnd);
			} else {
				line.field('proxy', proxyStart, proxyEnd);
			}
		}

		line.field('user', starts[Math.min(count, lastAddress + 2)]!, starts[count]! - 1);
	}

	/** The word before the identity. A user's name may hold spaces, but the identity before it is a dash. */
	#lastAddress(bytes: Buffer): number {
		const starts = this.#starts;
		let last = Math.max(0, this.count - 3);
		for (let index = this.count - 3; index > 0; index--) {
			if (bytes[starts[index]!] === DASH && bytes[starts[index + 1]!] !== DASH) {
				last = index - 1;
			}
		}

		return last;
	}
}
