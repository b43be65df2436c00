import {DAY, MINUTE, SECOND} from './duration.ts';
import {zoneOffset} from './time-zone.ts';

const months = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Spells times for people, in the local zone or that of `--tz`. */
export class ClockText {
	readonly #zone: string | undefined;
	#latest = {second: Number.NaN, text: ''};

	constructor(zone?: string) {
		this.#zone = zone;
	}

	offset(time: number): number {
		return zoneOffset(time, this.#zone);
	}

	/** `2026-01-02 03:04:05.678` */
	exact(time: number): string {
		return new Date(time + this.offset(time)).toISOString().replace('T', ' ').slice(-24, -1);
	}

	/** `2026-01-02 03:04:05` */
	full(time: number): string {
		return this.exact(time).slice(0, 19);
	}

	/** `03:04:05` */
	time(time: number): string {
		// Neighbouring rows mostly share their second.
		const second = Math.floor(time / SECOND);
		if (second !== this.#latest.second) {
			this.#latest = {second, text: this.exact(time).slice(11, 19)};
		}

		return this.#latest.text;
	}

	/** `Jan 02` */
	day(time: number): string {
		const text = this.exact(time);
		return `${months[Number(text.slice(5, 7)) - 1]} ${text.slice(8, 10)}`;
	}

	sameDay(a: number, b: number): boolean {
		return Math.floor((a + this.offset(a)) / DAY) === Math.floor((b + this.offset(b)) / DAY);
	}

	/** A time as finely as bars of this width need it. */
	label(time: number, width: number, withDay: boolean): string {
		if (width >= DAY) {
			return this.exact(time).slice(0, 10);
		}

		return `${withDay ? `${this.day(time)} ` : ''}${this.time(time).slice(0, width < MINUTE ? 8 : 5)}`;
	}
}
