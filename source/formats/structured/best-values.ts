import type {Line} from '../line.ts';
import {unescaped} from './escapes.ts';
import {ROLES} from './roles.ts';

const UNSET = 0x7f_ff;

/** By role, the best key that a line has offered so far, and its value. One object serves all lines. */
export class BestValues {
	/** As `rankedKey` gives them. */
	readonly keys = new Int16Array(ROLES);
	readonly starts = new Int32Array(ROLES);
	readonly ends = new Int32Array(ROLES);
	readonly escaped = new Uint8Array(ROLES);
	/** Where the value stands among the fields, in a full parse. */
	readonly places = new Int32Array(ROLES);

	clear(): void {
		// A loop, because `fill` is a call into the runtime.
		for (let role = 0; role < ROLES; role++) {
			this.keys[role] = UNSET;
		}
	}

	has(role: number): boolean {
		return this.keys[role] !== UNSET;
	}

	text(line: Line, role: number): string {
		const text = line.slice(this.starts[role]!, this.ends[role]!);
		if (this.escaped[role] === 0) {
			return text;
		}

		// journald writes a message that has control characters as a list of its bytes.
		const isByteList = /^\[[\d, ]*]$/.test(text);
		return isByteList ? Buffer.from(text.slice(1, -1).split(',').map(Number)).toString() : unescaped(text);
	}
}
