import {INFO, NONE} from '../../records/levels.ts';
import {OPAQUE} from '../../records/rows.ts';
import {
	DOT,
	findByte,
	hasText,
	isDigit,
	numberAt,
	QUESTION,
	QUOTE,
	SPACE,
	skipDigits,
	skipLetters,
	ZERO,
} from '../bytes.ts';
import {LETTER, LEVEL_BITS, levelOfNumber, levelOfStatus, levelWords, RARE} from '../level-words.ts';
import type {Line} from '../line.ts';
import {withoutColours} from '../text.ts';
import {NO_DATE} from '../time/stamp.ts';
import {setRequest} from '../web.ts';
import {unescaped} from './escapes.ts';
import {
	bestKeyOf,
	CLIENT,
	DATE,
	keyNamed,
	LEVEL,
	MESSAGE,
	METHOD,
	ROLES,
	roleOf,
	STACK,
	STATUS,
	TARGET,
	TIME,
	ZONE,
} from './keys.ts';

const UNSET = 0x7f_ff;
/** Added to the rank of a level that any level's name beats. */
const WEAK = 64;
const statusKey = keyNamed('status');
const priorityKey = keyNamed('priority');
const firstVagueLevelKey = keyNamed('l');
const numberedLevelKey = keyNamed('levelno');
const compactTimeKey = keyNamed('@t');
const firstErrorKey = keyNamed('error.message');

/** Picks a record's time, level and message out of its keys and values, as JSON and logfmt offer them. */
export class Picker {
	/** By role, the best key so far and its value. */
	readonly #keys = new Int16Array(ROLES);
	readonly #starts = new Int32Array(ROLES);
	readonly #ends = new Int32Array(ROLES);
	readonly #escaped = new Uint8Array(ROLES);
	/** Where the value stands among the fields, in a full parse. */
	readonly #places = new Int32Array(ROLES);
	#firstPlace = 0;
	#level = NONE;
	#time = Number.NaN;
	#zoned = false;

	clear(line: Line): void {
		// A loop, because `fill` is a call into the runtime.
		for (let role = 0; role < ROLES; role++) {
			this.#keys[role] = UNSET;
		}

		this.#firstPlace = line.detail?.fields.length ?? 0;
	}

	has(role: number): boolean {
		return this.#keys[role] !== UNSET;
	}

	/** Called before the value is added to the fields. `known` is from `knownKeys`. */
	offer(line: Line, known: number, start: number, end: number, escaped: boolean): void {
		const key = known === statusKey && isDigit(line.bytes[start]!) ? bestKeyOf(STATUS) : known;
		const role = roleOf(key);
		// Loggers do not agree on what a number means, and some keys hold other things than levels too.
		const weak = role === LEVEL && (isDigit(line.bytes[start]!) || key === priorityKey || key >= firstVagueLevelKey);
		const rank = weak ? key + WEAK : key;
		if (rank < this.#keys[role]! && end > start && this.#accepts(line, key, start, end, escaped)) {
			this.#keys[role] = rank;
			this.#starts[role] = start;
			this.#ends[role] = end;
			this.#escaped[role] = Number(escaped);
			this.#places[role] = line.detail?.fields.length ?? 0;
		}
	}

	/** Gives the line the time and level that were found. */
	takeHeader(line: Line): void {
		const dated =
			this.has(DATE) &&
			!this.has(TIME) &&
			this.#readTime(line, this.#starts[DATE]!, this.#ends[DATE]!, this.#escaped[DATE] === 1);
		if (this.has(TIME) || dated) {
			line.time = this.#time;
			line.zoned = this.#zoned;
		}

		if (this.has(ZONE) && this.has(TIME) && !this.#zoned) {
			this.#takeZone(line);
		}

		// Serilog's compact format leaves out the level of information.
		line.level = this.has(LEVEL) ? this.#level : this.#keys[TIME] === compactTimeKey ? INFO : NONE;
	}

	/** Gives the line its message, too. Where there is none, the fields stand in for it. */
	takeAll(line: Line): void {
		this.takeHeader(line);
		const said = this.#keys[MESSAGE]! < firstErrorKey;
		// Caddy gives every request the same message.
		const routine = said && this.has(STATUS) && hasText(line.bytes, this.#starts[MESSAGE]!, 'handled request"');
		const web = (!said || routine) && this.#takeRequest(line, routine ? ' handled request' : '');
		if (!web && said && this.#escaped[MESSAGE] === 0) {
			line.setMessage(this.#starts[MESSAGE]!, this.#ends[MESSAGE]!);
		} else if (!web) {
			line.messageStart = -1;
			line.flags |= OPAQUE;
		}

		if (line.detail !== undefined) {
			this.#finishDetail(line, said, web);
		}
	}

	#takeZone(line: Line): void {
		const {clock} = line;
		const zone = this.#text(line, ZONE);
		const read = (text: string): boolean => clock.stamp.read(Buffer.from(`${text} ${zone}\n`), 0) >= 0;
		const time = this.#text(line, TIME);
		const dateless = read(time) && clock.stamp.kind === NO_DATE && this.has(DATE);
		if (read(dateless ? `${this.#text(line, DATE)} ${time}` : time) && clock.placeIn(zone) && clock.zoned) {
			line.takeTime();
		}
	}

	#finishDetail(line: Line, said: boolean, web: boolean): void {
		const detail = line.detail!;
		const value = (role: number): string => withoutColours(this.#text(line, role)).trim();
		const taken = [TIME, LEVEL, ...(said ? [MESSAGE] : [])].filter(role => this.has(role));
		for (const place of taken.map(role => this.#places[role]!).sort((a, b) => b - a)) {
			detail.fields.splice(place, 1);
		}

		if (this.has(STACK)) {
			detail.body = value(STACK).split(/\r?\n/);
		}

		if (!web && line.messageStart < 0) {
			const shown = detail.fields
				.slice(this.#firstPlace)
				.map(([name, text]) => `${name}=${/^[^\s"]+$/.test(text) ? text : JSON.stringify(text)}`);
			detail.message = said ? value(MESSAGE) : shown.join(' ') || line.slice(line.start, line.end);
		}
	}

	#takeRequest(line: Line, remark: string): boolean {
		const starts = this.#starts;
		const ends = this.#ends;
		if (!this.has(STATUS) || !this.has(TARGET)) {
			return false;
		}

		const {bytes} = line;
		const space = findByte(bytes, SPACE, starts[TARGET]!, ends[TARGET]!);
		const whole = space < ends[TARGET]! && skipLetters(bytes, starts[TARGET]!) === space;
		if (!whole && !this.has(METHOD)) {
			return false;
		}

		const status = numberAt(bytes, starts[STATUS]!, ends[STATUS]!);
		const method = whole ? line.slice(starts[TARGET]!, space) : this.#text(line, METHOD);
		const target = this.#text(line, TARGET).split(' ')[whole ? 1 : 0]!;
		const client = this.has(CLIENT) ? this.#text(line, CLIENT) : '';
		setRequest(line, {method, target, status, client, remark});
		line.level = line.level === NONE ? levelOfStatus(status) : line.level;
		// With these spans, counting clients and paths needs no full parse.
		if (
			target[0] === '/' &&
			space === ends[TARGET] &&
			this.has(CLIENT) &&
			this.#escaped[TARGET] === 0 &&
			this.#escaped[CLIENT] === 0
		) {
			line.pathStart = starts[TARGET]!;
			line.pathEnd = findByte(bytes, QUESTION, line.pathStart, space);
			line.clientStart = starts[CLIENT]!;
			line.clientEnd = client === '-' ? line.clientStart : ends[CLIENT]!;
		}

		return true;
	}

	#text(line: Line, role: number): string {
		const text = line.slice(this.#starts[role]!, this.#ends[role]!);
		if (this.#escaped[role] === 0) {
			return text;
		}

		// journald writes a message that has control characters as a list of its bytes.
		return /^\[[\d, ]*]$/.test(text)
			? Buffer.from(text.slice(1, -1).split(',').map(Number)).toString()
			: unescaped(text);
	}

	#accepts(line: Line, key: number, start: number, end: number, escaped: boolean): boolean {
		switch (roleOf(key)) {
			case TIME:
				return this.#readTime(line, start, end, escaped);
			case LEVEL:
				return escaped
					? this.#readLevel(key, ...plainBytes(line, start, end))
					: this.#readLevel(key, line.bytes, start, end);
			case STATUS:
				return end - start === 3 && skipDigits(line.bytes, start) === end && line.bytes[start]! > ZERO;
			default:
				return true;
		}
	}

	#readTime(line: Line, start: number, end: number, escaped: boolean): boolean {
		const {clock} = line;
		const {stamp} = clock;
		if (!escaped && line.bytes[end] === QUOTE && end - start > 18 && line.recent.read(line, start, QUOTE) === end) {
			this.#time = clock.time;
			this.#zoned = clock.zoned;
			return true;
		}

		let found = escaped ? stamp.read(plainBytes(line, start, end)[0], 0) : stamp.read(line.bytes, start);
		if (found >= 0 && stamp.kind === NO_DATE && this.has(DATE)) {
			found = stamp.read(Buffer.from(`${this.#text(line, DATE)} ${line.slice(start, end)}\n`), 0);
		} else if (found < 0 && line.bytes[start + 1] === DOT && end - start < 30) {
			// Floating point, as zap writes it: 1.767323045678e+09.
			found = stamp.read(Buffer.from(`${Number(line.slice(start, end)).toFixed(4)}\n`), 0);
		} else if (found < 0 && hasText(line.bytes, start + Number(escaped), '/Date(')) {
			// Microsoft's spelling: /Date(1767323045678)/.
			found = stamp.read(line.bytes, start + Number(escaped) + 6);
		}

		if (found < 0 || !clock.place()) {
			return false;
		}

		this.#time = clock.time;
		this.#zoned = clock.zoned;
		return true;
	}

	#readLevel(key: number, bytes: Buffer, start: number, end: number): boolean {
		let level = NONE;
		if (isDigit(bytes[start]!)) {
			const value = skipDigits(bytes, start) === end ? numberAt(bytes, start, end) : 1000;
			// Python counts debug as 10, where pino and bunyan count it as 20.
			level =
				key === numberedLevelKey ? levelOfNumber(value + 10) : key < firstVagueLevelKey ? levelOfNumber(value) : NONE;
			// Only journald's PRIORITY, in capitals, is a severity.
			level =
				key === priorityKey && !hasText(bytes, start - 4, 'Y":"') && !hasText(bytes, start - 5, 'Y": "') ? NONE : level;
		} else {
			const word = levelWords.find(bytes, start, skipLetters(bytes, start));
			// A short or common key states a level only with a value that can be nothing else.
			const vague = key >= firstVagueLevelKey && ((word & RARE) !== 0 || (key === statusKey && (word & LETTER) !== 0));
			const sure = key < priorityKey || skipLetters(bytes, start) + Number(isDigit(bytes[end - 1]!)) === end;
			level = word < 0 || vague || !sure ? NONE : word & LEVEL_BITS;
		}

		this.#level = level === NONE ? this.#level : level;
		return level !== NONE;
	}
}

/** A short value without its escapes and colours, and with the newline that byte loops stop at. */
function plainBytes(line: Line, start: number, end: number): [Buffer, number, number] {
	const bytes = Buffer.from(`${withoutColours(unescaped(line.slice(start, Math.min(end, start + 200))))}\n`);
	return [bytes, 0, bytes.length - 1];
}
