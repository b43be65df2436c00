import type {Batch} from '../records/batch.ts';
import {DAY, MINUTE} from '../support/duration.ts';
import {zoneOffset} from '../support/time-zone.ts';
import {guessUnit} from './derived/duration/guess.ts';
import {durationsOf} from './derived/duration/index.ts';
import {durationName} from './derived/duration/names.ts';
import type {Narrow} from './narrow.ts';
import {keepWhere, type QueryContext} from './operators.ts';
import type {FieldTerm, Operator, Value} from './parse.ts';
import {parseTimeOfDay, parseWhen, TIME_EXAMPLES} from './time.ts';
import {BARE, inUnit, millisecondsIn, OTHER, parseQuantity, quantitiesOf, SIZE, TIME, unitInName} from './units.ts';
import {columnOf} from './values.ts';

// Clocks change on the quarter hour.
const QUARTER = 15 * MINUTE;
let scratch = new Float64Array(0);

/** `took>1.5s` and `bytes>1MB` go by the field's unit. A bare number compares with the field's leading number. */
export function byQuantity(name: string, operator: Operator, {text, at}: Value, context: QueryContext): Narrow {
	const isBare = text.trim() !== '' && !Number.isNaN(Number(text));
	const bound = isBare ? {kind: BARE, value: Number(text)} : parseQuantity(text);
	if (!bound || bound.kind === OTHER) {
		return context.fail(at, `${operator} needs a number, such as 500, 1.5s or 2MB, except after "level" and "time"`);
	}

	if (name === '@duration') {
		return bound.kind === SIZE
			? context.fail(at, '@duration is a time, and this is a size')
			: (batch, mask) => keepWhere(durationsOf(batch).values, operator, bound.value, mask);
	}

	if (bound.kind === BARE) {
		return (batch, mask) => keepWhere(columnOf(batch, name).numbers(), operator, bound.value, mask);
	}

	return (batch, mask) => keepWhere(amountsOf(batch, name, bound.kind), operator, bound.value, mask);
}

/** A term on the record's own time. Undefined for `time>100` and `time>2s`, which mean a field of that name. */
export function byTime(term: FieldTerm, context: QueryContext): Narrow | undefined {
	if (!isTimeTerm(term)) {
		return undefined;
	}

	const {operator, values} = term;
	const {text, at} = values[0]!;
	const timeOfDay = parseTimeOfDay(text);
	if (timeOfDay !== undefined) {
		return (batch, mask) => keepWhere(timesOfDay(batch), operator, timeOfDay, mask);
	}

	if (parseWhen(text, {now: context.now}) === undefined) {
		context.fail(at, `"${text}" is no time; write ${TIME_EXAMPLES}`);
	}

	// The zone is the one in which the records are read, so a query need not be told of `--tz`.
	const bounds = new Map<string | undefined, number>();
	return (batch, mask) => {
		const zone = batch.reader.options.timeZone;
		if (!bounds.has(zone)) {
			bounds.set(zone, parseWhen(text, {zone, now: context.now})!);
		}

		keepWhere(batch.rows.time, operator, bounds.get(zone)!, mask);
	};
}

export function isTimeTerm({name, operator, values}: FieldTerm): boolean {
	const {text} = values[0]!;
	const kind = parseQuantity(text)?.kind;
	const isAmount = kind === BARE || (kind === TIME && !text.startsWith('-'));
	return name === 'time' && /^[<>]/.test(operator) && !isAmount;
}

/** The field in milliseconds or in bytes, and NaN where it holds something else. */
function amountsOf(batch: Batch, name: string, kind: number): Float64Array {
	const column = columnOf(batch, name);
	const hasNumbers = column.numbers().subarray(0, batch.count).some(Number.isFinite);
	const factor = hasNumbers ? bareFactor(batch, name, kind) : 1;
	const {kinds, values} = quantitiesOf(column);
	for (let row = 0; row < batch.count; row++) {
		if (kinds[row] !== kind) {
			values[row] = kinds[row] === BARE ? inUnit(values[row]!, factor) : Number.NaN;
		}
	}

	return values;
}

/** The milliseconds or bytes in one unit of the field's bare numbers. */
export function bareFactor(batch: Batch, name: string, kind: number): number {
	const {durations = {}} = batch.reader.options;
	const known = Object.hasOwn(durations, name) ? durations[name] : durationName(name)?.unit;
	const named = known ? {kind: TIME, value: millisecondsIn[known]} : unitInName(name);
	if (named) {
		return named.kind === kind ? named.value : Number.NaN;
	}

	return kind === TIME ? millisecondsIn[guessUnit(batch, name)] : 1;
}

function timesOfDay({rows: {time}, count, reader}: Batch): Float64Array {
	scratch = scratch.length < count ? new Float64Array(count * 2) : scratch;
	let quarter = Number.NaN;
	let offset = 0;
	for (let row = 0; row < count; row++) {
		const instant = time[row]!;
		if (!Number.isNaN(instant) && Math.floor(instant / QUARTER) !== quarter) {
			quarter = Math.floor(instant / QUARTER);
			offset = zoneOffset(instant, reader.options.timeZone);
		}

		const wall = instant + offset;
		scratch[row] = wall - Math.floor(wall / DAY) * DAY;
	}

	return scratch;
}
