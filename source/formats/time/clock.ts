import type {DateOrder, ReadingPlan} from '../../records/types.ts';
import {DAY, HOUR} from '../../support/duration.ts';
import {isRegion, QUARTER, repeatAfter, wallOffset, zoneOffset} from '../../support/time-zone.ts';
import {COMMA, DASH} from '../bytes.ts';
import {latestMidnight, midnightOf} from './calendar.ts';
import {LACKS_DATE, LACKS_YEAR, LACKS_ZONE, OMISSIONS} from './omissions.ts';
import {chooseOrder, customaryOrders, type DateOrderChoice, midnightIn, type Numbers, orderNames} from './order.ts';
import {EPOCH, NO_DATE, NO_YEAR, Stamp, UNORDERED, WHOLE} from './stamp.ts';

const MOST_NOTES = 8;

/** Turns one source's times, as they are written, into instants. */
export class Clock {
	/** What `read` last found. */
	time = Number.NaN;
	zoned = false;
	readonly stamp = new Stamp();
	readonly assumptions: string[] = [];
	/** What the times since `startScan` left out, as bits: `1 << omissions`. */
	omissionsMet = 0;
	/** Whether one of them states no zone, and lies in the hour that the end of summer time repeats. */
	repeatedHourMet = false;
	/** Set while a line is read whose envelope states a whole time. That settles all that the line's own leaves out. */
	hasOuterTime = false;
	/** The last time that was read, by what it left out. */
	readonly lastTimes = new Float64Array(OMISSIONS);
	readonly #options: ReadingPlan;
	readonly #noted = new Set<string>();
	/** By a date's shape. */
	readonly #orders = new Map<number, DateOrderChoice>();
	#studied: Map<number, Numbers[]> | undefined;
	/** The time of the last change to the source, and what its zone's clocks showed then. */
	#now = 0;
	#wallNow = 0;

	// Neighbouring lines share their day and their offset from UTC, which are costly to work out.
	#dayKey = -1;
	#midnight = Number.NaN;
	#quarter = Number.NaN;
	#quarterOffset = 0;
	#quarterRepeats = false;

	constructor(options: ReadingPlan) {
		this.#options = options;
		this.startScan();
	}

	/** Called before each stretch of lines, since the "now" of a stream moves on. */
	startScan(): void {
		this.omissionsMet = 0;
		this.repeatedHourMet = false;
		const now = this.#options.modified ?? Date.now();
		if (now !== this.#now) {
			this.#now = now;
			this.#wallNow = now + zoneOffset(now, this.#options.timeZone);
			this.#dayKey = -1;
		}
	}

	/** Settles the order of day and month from the dates that are read while `readSample` runs. */
	study(readSample: () => void): void {
		const studied = new Map<number, Numbers[]>();
		this.#studied = studied;
		readSample();
		this.#studied = undefined;
		this.#dayKey = -1;
		for (const [shape, dates] of studied) {
			this.#orders.set(shape, chooseOrder(dates, shape >> 2, this.#wallNow));
		}
	}

	/** Reads a time at `start` into `time`, and returns where it ends, or -1. */
	read(bytes: Buffer, start: number): number {
		const end = this.stamp.read(bytes, start);
		return end >= 0 && this.place() ? end : -1;
	}

	/** Works out `time` from `stamp`. False when there is no such date. */
	place(): boolean {
		const {stamp} = this;
		this.zoned = stamp.zoned;
		if (stamp.kind === EPOCH) {
			this.time = stamp.epoch;
			this.omissionsMet |= 1;
			return true;
		}

		const wall = stamp.kind === NO_DATE ? this.#wallWithoutDate() : this.#wall();
		if (Number.isNaN(wall)) {
			return false;
		}

		this.time = wall - (stamp.zoned ? stamp.offset : this.#localOffset(wall));
		const omissions = omissionsOf(stamp);
		if (this.hasOuterTime) {
			this.zoned &&= omissions === 0;
			return true;
		}

		this.omissionsMet |= 1 << omissions;
		this.lastTimes[omissions] = this.time;
		return true;
	}

	/** As `place`, in a zone that the line names, such as `Europe/Paris`. An unknown one is left aside. */
	placeIn(zone: string): boolean {
		const {stamp} = this;
		const wall = stamp.kind === WHOLE && !stamp.zoned ? this.#wall() : Number.NaN;
		if (!Number.isNaN(wall) && /^[A-Z]\w+(?:\/[A-Z][\w-]+){1,2}$/.test(zone) && isRegion(zone)) {
			stamp.offset = wallOffset(wall, zone);
			stamp.zoned = true;
		}

		return this.place();
	}

	noteUnread(text: string): void {
		this.note('unread', `times such as "${text.slice(0, 60)}" are in no known spelling, so those records have none`);
	}

	#localOffset(wall: number): number {
		if (!(wall >= this.#quarter && wall < this.#quarter + QUARTER)) {
			this.#quarter = Math.floor(wall / QUARTER) * QUARTER;
			this.#quarterOffset = wallOffset(this.#quarter, this.#options.timeZone);
			this.#quarterRepeats = repeatAfter(this.#quarter, this.#options.timeZone) > 0;
		}

		this.repeatedHourMet ||= this.#quarterRepeats && !this.hasOuterTime;
		return this.#quarterOffset;
	}

	#wall(): number {
		const {kind, year, month, day, separator, sinceMidnight} = this.stamp;
		if (month < 0) {
			return Number.NaN;
		}

		const yearless = kind === NO_YEAR || year < 0;
		const key =
			(((yearless ? 0 : year + 1) * 100 + month) * 100 + day) * 4 + (kind === UNORDERED ? separator - COMMA : 0);
		if (key !== this.#dayKey) {
			this.#dayKey = key;
			this.#midnight = this.#findMidnight(this.#wallNow + DAY + DAY);
		}

		const time = sinceMidnight < 0 ? 0 : sinceMidnight;
		const wall = this.#midnight + time;
		if (!yearless) {
			return wall;
		}

		const limit = (this.stamp.zoned ? this.#now + this.stamp.offset : this.#wallNow) + DAY;
		return wall > limit ? this.#findMidnight(limit - time) + time : wall;
	}

	#findMidnight(limit: number): number {
		const {kind, year, month, day, separator} = this.stamp;
		if (kind === UNORDERED) {
			return this.#unordered([day, month, year], separator, limit);
		}

		return kind === NO_YEAR ? latestMidnight(month, day, limit) : midnightOf(year, month, day);
	}

	#wallWithoutDate(): number {
		this.note('date', 'times state no date, so their days are counted back from the end of the log');
		const {zoned, offset, sinceMidnight} = this.stamp;
		// The hour allows for a clock that runs ahead.
		const limit = (zoned ? this.#now + offset : this.#wallNow) + HOUR;
		return Math.floor((limit - sinceMidnight) / DAY) * DAY + sinceMidnight;
	}

	#unordered(date: Numbers, separator: number, limit: number): number {
		const shape = shapeOf(date, separator);
		const orders = customaryOrders(separator, date[2]).filter(order => !Number.isNaN(midnightIn(order, date, limit)));
		if (orders.length === 0) {
			return Number.NaN;
		}

		this.#studied?.set(shape, [...(this.#studied.get(shape) ?? []), date]);
		const {dateOrder} = this.#options;
		const choice = dateOrder ? {order: dateOrder, assumed: false} : this.#orders.get(shape);
		const order = choice && orders.includes(choice.order) ? choice.order : orders[0]!;
		const lacksYear = date[2] < 0;
		const breaksChoice = choice !== undefined && choice.order !== order && !(lacksYear && choice.order === 'ymd');
		// `01-02`, as logcat writes it, is the end of an ISO date.
		const isEndOfIsoDate = lacksYear && order === 'mdy' && separator === DASH;
		if (breaksChoice) {
			this.#noteOrder(date, separator, order, ', unlike the others, which may be wrong');
		} else if ((choice?.assumed ?? true) && orders.length > 1 && !isEndOfIsoDate) {
			this.#noteOrder(date, separator, order, '');
		}

		return midnightIn(order, date, limit);
	}

	#noteOrder(date: Numbers, separator: number, order: DateOrder, remark: string): void {
		const written = date
			.filter(number => number >= 0)
			.map(number => String(number).padStart(2, '0'))
			.join(String.fromCharCode(separator));
		const name = date[2] < 0 ? orderNames[order].replace(', year', '') : orderNames[order];
		this.note(name + remark, `assumed that dates such as ${written} are ${name}${remark}; --date-order sets the order`);
	}

	/** Adds to the assumptions, once for each topic. */
	note(topic: string, text: string): void {
		if (!this.hasOuterTime && !this.#noted.has(topic) && this.#studied === undefined && this.#noted.size < MOST_NOTES) {
			this.#noted.add(topic);
			this.assumptions.push(text);
		}
	}
}

/** Tells apart dates with no year, a short one and a long one, by each separator. `shape >> 2` is the separator. */
function shapeOf([, , third]: Numbers, separator: number): number {
	return separator * 4 + Number(third >= 0) + Number(third >= 100);
}

function omissionsOf({kind, year, zoned}: Stamp): number {
	const zone = zoned ? 0 : LACKS_ZONE;
	if (kind === NO_DATE) {
		return zone | LACKS_DATE;
	}

	return kind === NO_YEAR || year < 0 ? zone | LACKS_YEAR : zone;
}
