import type {LogRecord} from '../../records/types.ts';
import {formatBytes} from '../../support/numbers.ts';
import type {Role} from '../../terminal/style.ts';

export type TextPart = readonly [text: string, role: Role];

/** What a row says after its columns. */
export type RecordText = {
	/** What the record is about. It is cut last. */
	readonly main: readonly TextPart[];
	/** The end of that, which stays when the rest is cut: a request's status. */
	readonly ending?: TextPart;
	/** Details, the most useful first. Each shows as far as there is room. */
	readonly details: readonly TextPart[];
};

type TextOptions = {
	readonly isRequest: boolean;
	/** Whether there is room to line up the parts of requests. */
	readonly aligned: boolean;
	/** The fields that have a column of their own. */
	readonly inColumns: readonly string[];
};

const MOST_DETAILS = 40;
const LONGEST_PAIRS = 600;
const ADDRESS_WIDTH = 15;
const REQUEST_WIDTH = 44;
const SIZE_WIDTH = 8;
const AGENT_WIDTH = 20;
const LONGEST_AGENT = 400;
// What nearly every record of its kind has, and nobody reads in passing. The open record shows it.
const routine = new Set(
	'pid tid thread module hostname facility priority app port v caller file line function'.split(' '),
);
const partsOfRequest = new Set('client method path query protocol status bytes agent referrer'.split(' '));

/** Only errors colour a whole message: they stand out, and yellow prose is hard to read on a light background. */
export function textRole(level: LogRecord['level']): Role {
	return level === 'fatal' || level === 'error' ? level : 'plain';
}

export function firstLine(text: string): string {
	const end = text.indexOf('\n');
	return end < 0 ? text : text.slice(0, end);
}

export function textOf(record: LogRecord, options: TextOptions): RecordText {
	if (options.isRequest) {
		return requestText(record, options);
	}

	const {app} = record.fields;
	const role = textRole(record.level);
	const [prose, pairs] = splitTrailingPairs(firstLine(record.message));
	return {
		main: [
			[app ? `${app}: ` : '', 'plain'],
			[prose, role],
		],
		details: [...pairs.map((pair): TextPart => [pair, role]), ...fieldDetails(record, options.inColumns)],
	};
}

function requestText(record: LogRecord, {aligned, inColumns}: TextOptions): RecordText {
	const field = (name: string): string => {
		const value = inColumns.includes(name) ? '' : firstLine(record.fields[name] ?? '');
		return value === '-' ? '' : value;
	};

	const message = firstLine(record.message);
	const request = [field('method'), field('path'), field('status')].filter(Boolean).join(' ');
	const text = message.includes(record.fields.path ?? '') ? message : `${request} ${message}`;
	const status = / \d{3}$/.exec(text)?.[0] ?? '';
	const [client, agent, referrer] = [field('client'), field('agent'), field('referrer')];
	const size = Number(field('bytes')) > 0 ? formatBytes(Number(field('bytes'))) : '';
	const sizeWidth = aligned && record.fields.bytes ? SIZE_WIDTH + Math.max(0, REQUEST_WIDTH - text.length) : 0;
	const known = [
		(size !== '' || sizeWidth > 0) && ` ${size.padStart(sizeWidth)}`,
		agent && `  ${shortAgent(agent).padEnd(aligned ? AGENT_WIDTH : 0)}`,
		referrer && `  from ${referrer}`,
	];
	const role = textRole(record.level);
	return {
		main: [
			[client && `${aligned ? client.padEnd(ADDRESS_WIDTH) : client} `, 'plain'],
			[text.slice(0, text.length - status.length), role],
		],
		ending: [status, role],
		details: [
			...known.flatMap((detail): TextPart[] => (detail ? [[detail, 'faint']] : [])),
			...fieldDetails(record, inColumns, partsOfRequest),
		],
	};
}

/** A browser's agent is a hundred characters of history. This gives `Chrome/131 Windows`, or a robot's own name. */
function shortAgent(whole: string): string {
	const agent = whole.slice(0, LONGEST_AGENT);
	if (!agent.startsWith('Mozilla/')) {
		return agent;
	}

	const robot = /compatible; ([^;)]+)/.exec(agent)?.[1];
	const browser = /\b(?:Edg|OPR|Firefox|FxiOS|CriOS)\/\d+/.exec(agent) ?? /\w*Chrome\/\d+|Safari(?=\/)/.exec(agent);
	const system = /iPhone|iPad|Android|CrOS/.exec(agent) ?? /Windows|Macintosh|Linux/.exec(agent);
	return robot ?? (browser && system ? `${browser[0]} ${system[0]}` : agent);
}

/** `Pool is empty request_id=7 user=ada` gives its words, and then each pair with the space before it. */
function splitTrailingPairs(message: string): [prose: string, pairs: string[]] {
	const words = message.length > LONGEST_PAIRS ? [message] : message.split(/(?= )/);
	const last = words.findLastIndex(word => !/^ [A-Za-z_][\w.-]*=\S/.test(word));
	return [words.slice(0, last + 1).join(''), words.slice(last + 1)];
}

/** The journal's own keys, such as `_PID`, say what `host`, `app` and `unit` say again. */
function isRoutine(name: string, {format}: LogRecord): boolean {
	return routine.has(name) || (format === 'journal' && /^_|^[A-Z_]+$/.test(name));
}

function fieldDetails(record: LogRecord, inColumns: readonly string[], shown?: ReadonlySet<string>): TextPart[] {
	const {fields, message, inferred} = record;
	const details: TextPart[] = [];
	for (const name in fields) {
		const value = fields[name]!;
		// A known message's fields are taken from its own words.
		const isRepeated = message.includes(`${name}=`) || (inferred && message.includes(value));
		const isElsewhere = isRepeated || shown?.has(name) || inColumns.includes(name);
		if (details.length < MOST_DETAILS && !isRoutine(name, record) && !isElsewhere) {
			details.push([`${details.length === 0 ? '  ' : ' '}${name}=${firstLine(value)}`, 'faint']);
		}
	}

	return details;
}
