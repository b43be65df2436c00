import {NONE} from '../records/levels.ts';
import {CLOSED, OPAQUE} from '../records/rows.ts';
import {levelAt, levelOfNumber, levelOfStatus} from './level-words.ts';
import type {Line} from './line.ts';
import {setRequest} from './web.ts';

/** The named pieces of a line, from a regex or a web server's format string. */
export type Groups = Readonly<Record<string, string | undefined>>;

const aliases: Readonly<Record<string, string>> = {
	timestamp: 'time',
	ts: 'time',
	datetime: 'time',
	severity: 'level',
	lvl: 'level',
	msg: 'message',
};

/**
 * Fills the line from its pieces: `date`, `time`, `level` and `message` are those; `status` with `request`, or with
 * `path`, makes a web record; the others are fields. Slower than spans, and so not for the common formats.
 */
export function takeGroups(line: Line, found: Groups, start: number): void {
	const {date, time, level, message, ...fields} = withUsualNames(found);
	const written = [date, time].filter(Boolean).join(' ');
	if (written !== '' && !takeTime(line, written)) {
		fields.time = written;
	}

	line.level = level === undefined ? NONE : levelOfText(level);
	if (level !== undefined && line.level === NONE) {
		fields.level_name = level;
	}

	const status = /^[1-9]\d\d$/.test(fields.status ?? '') ? Number(fields.status) : 0;
	const isRequest = status > 0 && !message && ('request' in found || 'path' in found);
	if (isRequest || (status > 0 && 'method' in found)) {
		line.level = levelOfStatus(status, line.level);
	}

	if (isRequest) {
		takeRequest(line, fields, status);
	} else if (message === undefined) {
		line.setMessage(start);
	} else {
		takeMessage(line, message);
	}

	line.flags |= OPAQUE | (isRequest ? CLOSED : 0);
	if (fields.client !== undefined) {
		line.clientStart = -1;
	}

	for (const name in line.detail && fields) {
		line.addField(name, fields[name]!);
	}
}

/** Without the groups that are empty or a dash. */
function withUsualNames(found: Groups): Record<string, string> {
	const groups: Record<string, string> = Object.create(null);
	for (const name in found) {
		const value = found[name]?.trim();
		if (value !== undefined && (name === 'message' || (value !== '' && value !== '-'))) {
			groups[Object.hasOwn(aliases, name) ? aliases[name]! : name] = value;
		}
	}

	return groups;
}

function takeTime(line: Line, written: string): boolean {
	if (line.clock.read(Buffer.from(`${written.replace(/^\[/, '')}\n`), 0) < 0) {
		line.clock.noteUnread(written);
		return false;
	}

	line.takeTime();
	return true;
}

function levelOfText(text: string): number {
	return /^\d+$/.test(text) ? levelOfNumber(Number(text)) : levelAt(Buffer.from(text), 0, text.length);
}

function takeRequest(line: Line, fields: Record<string, string>, status: number): void {
	const request = /^([A-Z-]+) (.*?)(?: (HTTP\/[\d.]{1,3}))?$/s.exec(fields.request ?? '');
	const method = request?.[1] ?? fields.method ?? '';
	const query = fields.query?.replace(/^\??/, '?') ?? '';
	const target =
		request?.[2] ??
		(fields.path === undefined ? (fields.request ?? '-') : fields.path + (fields.path.includes('?') ? '' : query));
	const client = fields.client ?? fields.forwarded?.split(',', 1)[0] ?? '';
	setRequest(line, {method, target, status, client});
	for (const name of ['request', 'client', 'method', 'status', ...(method === '' ? [] : ['path'])]) {
		delete fields[name];
	}

	if (request?.[3] !== undefined) {
		fields.protocol = request[3];
	}
}

function takeMessage(line: Line, message: string): void {
	if (message === '') {
		line.setMessage(line.end);
		return;
	}

	line.messageStart = -1;
	if (line.detail !== undefined) {
		line.detail.message = message;
	}
}

/** Reads a line with a sticky regex that has such groups. */
export function readGroups(line: Line, start: number, regex: RegExp): boolean {
	if (line.skip(regex, start) < 0) {
		return false;
	}

	regex.lastIndex = 0;
	const groups = regex.exec(line.slice(start, line.end))?.groups;
	if (groups !== undefined) {
		takeGroups(line, groups, start);
	}

	return groups !== undefined;
}
