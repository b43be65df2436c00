import {UsageError} from '../support/errors.ts';
import {ERROR, INFO, levelOfName, levels, NONE, WARN} from './levels.ts';
import {CLOSED, HEADED, OPAQUE} from './rows.ts';
import {decodeText} from './text.ts';
import {parseTime} from './time/parse.ts';
import {isTimeZone} from './time/zone.ts';
import {type CustomFormat, type LogRecord, RECORD_LIMIT, type Reader, type ReaderOptions} from './types.ts';

const access = /^(?:\S+ )?(\S+) \S+ (\S+) \[([^\]]+)\] "((?:[^"\\]|\\.)*)" (\d{3}) (\S+)(?: "(.*?)" "(.*?)")?/;
const error = /^\[(\w{3} \w{3} [^\]]+)\] \[(?:\w*:)?(\w+)\] (?:\[(?:pid [^\]]*|client \S*|-)\] )*(.*)/;
const general = /^(\d{4}-\d\d-\d\d[T ][\d:.,]+Z?) +(\w+) +(.*)/;

/** Loads what readers need, and checks the options. Awaited once per thread, before `createReader`. */
export async function prepareReaders(options: ReaderOptions): Promise<void> {
	if (options.timeZone !== undefined && !isTimeZone(options.timeZone)) {
		throw new UsageError(`--tz: unknown time zone "${options.timeZone}"`);
	}
}

/** What is wrong with a format from the configuration, if anything. */
export async function checkCustomFormat(format: CustomFormat): Promise<string | undefined> {
	return Object.keys(format).length === 1 ? undefined : 'needs exactly one of regex, apache and nginx';
}

export function createReader(options: ReaderOptions): Reader {
	const parse = (bytes: Buffer, start: number, end: number): LogRecord => {
		const raw = decodeText(bytes, start, Math.min(end, start + RECORD_LIMIT)).trimEnd();
		const fields: Record<string, string> = Object.create(null);
		const base = {fields, raw, body: [], cut: end - start > RECORD_LIMIT};
		const web = access.exec(raw);
		if (web) {
			const [, client, user, time = '', request = '', status, size, referrer = '-', agent = '-'] = web;
			const [method, target = ''] = request.split(' ');
			Object.assign(fields, {client, user, method, path: target.split('?')[0], status, bytes: size, referrer, agent});
			const level = levels[Number(status) >= 500 ? ERROR : Number(status) >= 400 ? WARN : INFO];
			const message = `${method} ${target} ${status}`;
			return {...base, time: parseTime(time.replace(':', ' ')) ?? null, level, message, format: 'access'};
		}

		const [, time = '', name = '', message = raw] = error.exec(raw) ?? general.exec(raw) ?? [];
		const level = levels[levelOfName(name) ?? NONE]!;
		return {...base, time: parseTime(time, options.timeZone) ?? null, level, message, format: 'general'};
	};

	return {
		format: 'general',
		assumptions: [],
		parse,
		findRecordStart: bytes => bytes.indexOf(10) + 1 || -1,
		scan(bytes, start, end, rows): void {
			rows.count = 0;
			const view = bytes.subarray(0, end);
			for (let at = start, next = at; at < end; at = next) {
				next = view.indexOf(10, at) + 1 || end;
				const {raw, level, time, fields, format} = parse(bytes, at, next);
				if (raw !== '') {
					const row = rows.add();
					rows.start[row] = at;
					rows.end[row] = next;
					rows.level[row] = levels.indexOf(level);
					rows.time[row] = time ?? Number.NaN;
					rows.flags[row] = HEADED | OPAQUE | (format === 'access' ? CLOSED : 0);
					rows.status[row] = Number(fields.status ?? 0);
					rows.messageStart[row] = rows.clientStart[row] = rows.pathStart[row] = -1;
				}
			}
		},
	};
}
