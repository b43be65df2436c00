import {MINUTE} from '../../support/duration.ts';
import {COLON, COMMA, DOT, findByte, isDigit, skipDigits, ZERO} from '../bytes.ts';
import type {Clock} from './clock.ts';
import {WHOLE} from './stamp.ts';

/**
 * The last time that was read in full. The next one mostly differs only in its seconds, and comparing the rest, four
 * bytes at a time, takes a quarter as long as reading it. It gives what `Clock.read` would, and is only a cache.
 */
export class RecentTime {
	readonly #clock: Clock;
	#bytes: Buffer | undefined;
	#view: DataView | undefined;
	/** Where the time stands in the view, or -1. */
	#start = -1;
	/** From its start: the seconds, the end of their fraction, and the byte after the whole. */
	#seconds = 0;
	#fractionEnd = 0;
	#length = 0;
	#minute = 0.5;
	#zoned = false;

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	/** The bytes whose times are remembered. Those in any others are read in full. */
	watch(bytes?: Buffer): void {
		this.#bytes = bytes;
		this.#view = bytes && new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
		this.#start = -1;
	}

	/**
	 * As `Clock.read`, for a time that the byte `closer` is expected to follow. Where that is a space, the caller has to
	 * make sure that what comes next is no zone.
	 */
	read({bytes, end: limit}: {readonly bytes: Buffer; readonly end: number}, start: number, closer: number): number {
		const clock = this.#clock;
		const watched = bytes === this.#bytes;
		const likely =
			watched && this.#start >= 0 && start + this.#length <= limit && bytes[start + this.#length] === closer;
		const since = likely ? this.#sinceMinute(bytes, start) : -1;
		if (since >= 0) {
			clock.time = this.#minute + since;
			clock.zoned = this.#zoned;
			return start + this.#length;
		}

		const end = clock.read(bytes, start);
		if (end >= 0 && watched && bytes[end] === closer) {
			this.#remember(bytes, start, end);
		}

		return end;
	}

	/** The milliseconds since the remembered minute, or -1 if more than they differ. */
	#sinceMinute(bytes: Buffer, start: number): number {
		const view = this.#view!;
		const known = this.#start;
		const seconds = this.#seconds;
		let differences = view.getInt32(start + seconds - 4) ^ view.getInt32(known + seconds - 4);
		for (let at = 0; at < seconds - 4; at += 4) {
			differences |= view.getInt32(start + at) ^ view.getInt32(known + at);
		}

		for (let at = this.#fractionEnd; at <= this.#length; at++) {
			differences |= bytes[start + at]! ^ bytes[known + at]!;
		}

		const tens = bytes[start + seconds]! - ZERO;
		if (differences !== 0 || tens < 0 || tens > 5 || !isDigit(bytes[start + seconds + 1]!)) {
			return -1;
		}

		let since = (tens * 10 + bytes[start + seconds + 1]! - ZERO) * 1000;
		for (let at = seconds + 3, worth = 100; at < this.#fractionEnd; at++, worth = (worth / 10) | 0) {
			const digit = bytes[start + at]!;
			if (!isDigit(digit)) {
				return -1;
			}

			since += (digit - ZERO) * worth;
		}

		return bytes[start + seconds + 2] === bytes[known + seconds + 2] ? since : -1;
	}

	#remember(bytes: Buffer, start: number, end: number): void {
		const {stamp, time, zoned} = this.#clock;
		// The first colon is the hour's, except in `02/Jan/2026:03:04:05`, where the second is.
		let colon = findByte(bytes, COLON, start + 8, end);
		colon += colon + 9 <= end && bytes[colon + 6] === COLON && bytes[start + 2]! < ZERO ? 3 : 0;
		const seconds = colon + 4;

		const since = stamp.sinceMidnight % MINUTE;
		const whole =
			stamp.kind === WHOLE &&
			seconds + 2 <= end &&
			bytes[colon + 3] === COLON &&
			skipDigits(bytes, seconds) === seconds + 2;
		const fraction = whole && (bytes[seconds + 2] === DOT || bytes[seconds + 2] === COMMA) && end > seconds + 3;
		this.#start = start;
		this.#seconds = seconds - start;
		this.#fractionEnd = (fraction ? skipDigits(bytes, seconds + 3) : seconds + 2) - start;
		this.#length = end - start;
		this.#minute = time - since;
		this.#zoned = zoned;

		// A spelling that the quick way would misread even in this line is not remembered.
		if (!whole || this.#sinceMinute(bytes, start) !== since) {
			this.#start = -1;
		}
	}
}
