import {INFO, NONE, WARN} from '../../records/levels.ts';
import {OPAQUE, OWN_MESSAGE, STACKED} from '../../records/rows.ts';
import {hasText, isDigit, skipDigits, ZERO} from '../bytes.ts';
import {levelOfStatus} from '../level-words.ts';
import type {Line} from '../line.ts';
import {withoutColours} from '../text.ts';
import {NO_DATE} from '../time/stamp.ts';
import {BestValues} from './best-values.ts';
import {unescaped} from './escapes.ts';
import {compactTimeKey, elasticTimeKey, firstErrorKey, firstVagueClientKey, roleOf, zoneKey} from './keys.ts';
import {levelOfTags, levelOfValue, levelOnScale, rankedKey} from './levels.ts';
import {isRequest, ROUTINE_TEXT, takeClient, takeRefusedClient, takeRequest} from './request.ts';
import {CLIENT, DATE, LEVEL, MESSAGE, PROGRAM, STACK, STATUS, TAGS, TIME, WEAK, ZONE} from './roles.ts';
import {readJsonStamp} from './times.ts';

/**
 * Picks a record's time, level and message out of its keys and values, as JSON and logfmt offer them.
 * source/kernel/wasm/pick.ts does the same for ordinary lines, and a property test holds the two equal.
 */
export class Picker {
	readonly #best = new BestValues();
	/** How many fields the line had before its keys were read. */
	#firstPlace = 0;
	#level = NONE;
	#time = Number.NaN;
	#zoned = false;

	clear(line: Line): void {
		this.#best.clear();
		this.#firstPlace = line.detail?.fields.length ?? 0;
	}

	has(role: number): boolean {
		return this.#best.has(role);
	}

	/** Called before the value is added to the fields. `known` is from `knownKeys`. */
	offer(line: Line, known: number, start: number, end: number, escaped: boolean): void {
		const best = this.#best;
		const key = rankedKey(known, isDigit(line.bytes[start]!));
		const role = roleOf(key);
		if (key < best.keys[role]! && end > start && this.#accepts(line, role, known, start, end, escaped)) {
			best.keys[role] = key;
			best.starts[role] = start;
			best.ends[role] = end;
			best.escaped[role] = Number(escaped);
			best.places[role] = line.detail?.fields.length ?? 0;
		}
	}

	/** Gives the line the time and level that were found. */
	takeHeader(line: Line): void {
		const {starts, ends, escaped} = this.#best;
		const timed =
			this.has(TIME) || (this.has(DATE) && this.#readTime(line, starts[DATE]!, ends[DATE]!, escaped[DATE] === 1));
		if (timed) {
			line.time = this.#time;
			line.zoned = this.#zoned;
		}

		if (this.has(ZONE) && this.has(TIME) && !this.#zoned) {
			this.#takeZone(line);
		}

		line.level = this.#statedLevel(line);
		line.fieldsInMessage = true;
	}

	/** Gives the line its message, client and request, too. Where it has no message, the fields stand in for one. */
	takeAll(line: Line): void {
		const best = this.#best;
		this.takeHeader(line);
		const request = isRequest(line, best);
		const hasMessage = best.keys[MESSAGE]! < firstErrorKey;
		const routine = request && hasMessage && hasText(line.bytes, best.starts[MESSAGE]!, `${ROUTINE_TEXT}"`);
		const ownMessage = hasMessage && !routine;
		if (ownMessage && best.escaped[MESSAGE] === 0) {
			line.setMessage(best.starts[MESSAGE]!, best.ends[MESSAGE]!);
		} else {
			line.messageStart = -1;
			line.flags |= OPAQUE;
		}

		line.flags |= this.has(STACK) ? STACKED : 0;
		if (line.detail !== undefined) {
			this.#finishDetail(line, hasMessage, request);
		}

		if (hasMessage && !request && best.keys[CLIENT]! >= firstVagueClientKey) {
			takeRefusedClient(line, best);
		} else {
			takeClient(line, best, request);
		}

		if (request) {
			const text = takeRequest(line, best);
			this.#weighStatus(line, ownMessage);
			if (line.detail !== undefined && !ownMessage) {
				line.detail.message = routine ? `${text} ${ROUTINE_TEXT}` : text;
			}
		}
	}

	/** For keys that only add to a line of text, which has its own time, level and message. */
	takeRequestAndClient(line: Line): void {
		const request = isRequest(line, this.#best);
		takeClient(line, this.#best, request);
		if (request) {
			if (line.detail !== undefined) {
				line.detail.message = line.slice(line.messageStart, line.messageEnd);
			}

			takeRequest(line, this.#best);
			this.#weighStatus(line, true);
		}
	}

	#statedLevel({bytes}: Line): number {
		const {keys, starts, ends} = this.#best;
		if (this.has(LEVEL)) {
			const start = starts[LEVEL]!;
			const mayRise = this.has(PROGRAM) && ends[LEVEL] === start + 1 && isDigit(bytes[start]!);
			return mayRise
				? levelOnScale(keys[PROGRAM]!, keys[LEVEL]! - WEAK, bytes[start]! - ZERO, this.#level)
				: this.#level;
		}

		if (this.has(TAGS) && keys[TIME] === elasticTimeKey) {
			return levelOfTags(bytes, starts[TAGS]!, ends[TAGS]!);
		}

		return keys[TIME] === compactTimeKey ? INFO : NONE;
	}

	/** A 5xx is an error whatever level it was logged at. Any other status counts only where no level is stated. */
	#weighStatus(line: Line, ownMessage: boolean): void {
		const stated = line.level;
		line.level = levelOfStatus(line.status, stated);
		// A message such as "request completed" does not say what went wrong, so the request decides the group.
		const onlyStatusIsBad = stated > WARN && line.level <= WARN;
		if (ownMessage && onlyStatusIsBad) {
			line.messageStart = -1;
		} else if (ownMessage) {
			line.flags |= OWN_MESSAGE;
		}
	}

	#takeZone(line: Line): void {
		const {clock} = line;
		const best = this.#best;
		const zone = best.keys[ZONE] === zoneKey ? best.text(line, ZONE) : 'UTC';
		const read = (text: string): boolean => clock.stamp.read(Buffer.from(`${text} ${zone}\n`), 0) >= 0;
		const time = best.text(line, TIME);
		const dateless = read(time) && clock.stamp.kind === NO_DATE && this.has(DATE);
		if (read(dateless ? `${best.text(line, DATE)} ${time}` : time) && clock.placeIn(zone) && clock.zoned) {
			line.takeTime();
		}
	}

	/** Takes the time, level and message out of the fields, and makes the message and the body. */
	#finishDetail(line: Line, hasMessage: boolean, request: boolean): void {
		const best = this.#best;
		const detail = line.detail!;
		const cleanText = (role: number): string => withoutColours(best.text(line, role)).trim();
		const taken = [TIME, LEVEL, MESSAGE].filter(role => (role === MESSAGE ? hasMessage : best.has(role)));
		for (const place of taken.map(role => best.places[role]!).sort((a, b) => b - a)) {
			detail.fields.splice(place, 1);
		}

		if (this.has(STACK)) {
			detail.body = cleanText(STACK).split(/\r?\n/);
		}

		if (hasMessage) {
			detail.message = line.messageStart < 0 ? cleanText(MESSAGE) : line.slice(line.messageStart, line.messageEnd);
		} else if (!request) {
			detail.message = writtenOut(detail.fields.slice(this.#firstPlace)) || line.slice(line.start, line.end);
			detail.madeOfFields = true;
		}
	}

	#accepts(line: Line, role: number, key: number, start: number, end: number, escaped: boolean): boolean {
		switch (role) {
			case TIME:
				return this.#readTime(line, start, end, escaped);
			case LEVEL: {
				const plain = escaped ? plainBytes(line, start, end) : undefined;
				const level = plain ? levelOfValue(key, plain, 0, plain.length - 1) : levelOfValue(key, line.bytes, start, end);
				this.#level = level === NONE ? this.#level : level;
				return level !== NONE;
			}

			case STATUS:
				return end - start === 3 && skipDigits(line.bytes, start) === end && line.bytes[start]! > ZERO;
			default:
				return true;
		}
	}

	#readTime(line: Line, start: number, end: number, escaped: boolean): boolean {
		const {clock} = line;
		if (!(this.#readStamp(line, start, end, escaped) && clock.place())) {
			return false;
		}

		this.#time = clock.time;
		this.#zoned = clock.zoned;
		return true;
	}

	#readStamp(line: Line, start: number, end: number, escaped: boolean): boolean {
		const {stamp} = line.clock;
		const found = escaped ? stamp.read(plainBytes(line, start, end), 0) : stamp.read(line.bytes, start);
		if (found < 0) {
			return readJsonStamp(stamp, line.bytes, start, end);
		}

		if (stamp.kind === NO_DATE && this.has(DATE)) {
			return stamp.read(Buffer.from(`${this.#best.text(line, DATE)} ${line.slice(start, end)}\n`), 0) >= 0;
		}

		return true;
	}
}

function writtenOut(fields: readonly (readonly [string, string])[]): string {
	return fields.map(([name, text]) => `${name}=${/^[^\s"]+$/.test(text) ? text : JSON.stringify(text)}`).join(' ');
}

/** A short value without its escapes and colours, and with the newline that byte loops stop at. */
function plainBytes(line: Line, start: number, end: number): Buffer {
	return Buffer.from(`${withoutColours(unescaped(line.slice(start, Math.min(end, start + 200))))}\n`);
}
