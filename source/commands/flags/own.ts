// The flags that belong to one command.

import type {Flag, FlagTable} from '../types.ts';

const againstFlag = {
	type: 'string',
	value: 'WHEN',
	help: 'Compare with yesterday, with a span earlier (1w), or with the time before a deploy or the like (14:05)',
} as const satisfies Flag;

export const monitorFlags = {
	history: {type: 'string', value: 'SIZE', help: 'How much of pipes and network sources to keep (default 16MB)'},
	resume: {type: 'boolean', help: 'Open the view that was last left on these sources'},
} as const satisfies FlagTable;

export const printFlags = {
	json: {type: 'boolean', help: 'One JSON object a record'},
	follow: {type: 'boolean', shortFlag: 'f', help: 'Keep going as the sources grow'},
	groups: {type: 'boolean', help: "Add the id of each record's message template"},
	context: {type: 'number', shortFlag: 'C', value: 'N', help: 'Also print N records before and after each match'},
	beforeContext: {type: 'number', shortFlag: 'B', value: 'N', help: 'Also print N records before each match'},
	afterContext: {type: 'number', shortFlag: 'A', value: 'N', help: 'Also print N records after each match'},
} as const satisfies FlagTable;

export const reportFlags = {
	json: {type: 'boolean', help: 'One JSON object'},
	top: {type: 'string', isMultiple: true, value: 'FIELD', help: 'Also list the most frequent values of this field'},
	limit: {type: 'number', value: 'N', help: 'The length of each list (default 10; 100 groups in JSON)'},
} as const satisfies FlagTable;

export const tableFlags = {
	by: {
		type: 'string',
		isMultiple: true,
		value: 'FIELD,...',
		help: 'What the rows go by (default @route, else @template)',
	},
	show: {
		type: 'string',
		isMultiple: true,
		value: 'COLUMN,...',
		help: 'count, errors, share, error_share, rate, first, last; sum, avg, min, max, distinct or pNN of a field',
	},
	every: {type: 'string', value: 'SPAN', help: 'Rows for each interval of this length, such as 5m'},
	against: againstFlag,
	sort: {type: 'string', value: 'COLUMN', help: 'A column, greatest first, or a field of --by (default count)'},
	reverse: {type: 'boolean', help: 'Sort the other way'},
	limit: {type: 'number', value: 'N', help: 'At most this many rows (default 25 as text without --every, else all)'},
	json: {type: 'boolean', help: 'One JSON object'},
	csv: {type: 'boolean', help: 'CSV with a header line'},
} as const satisfies FlagTable;

export const explainFlags = {
	json: {type: 'boolean', help: 'One JSON object'},
	markdown: {type: 'boolean', help: 'Markdown, for a ticket or a chat'},
	focus: {type: 'string', value: 'QUERY', help: 'Set the records that match against all others'},
	against: againstFlag,
	limit: {type: 'number', value: 'N', help: 'List this many findings (default 5)'},
} as const satisfies FlagTable;

export const watchFlags = {
	state: {type: 'string', value: 'FILE', help: 'Where positions and undelivered alerts are kept between runs'},
	metrics: {type: 'string', value: '[HOST]:PORT', help: 'Serve /metrics for Prometheus; on loopback without a host'},
	stopTimeout: {type: 'string', value: 'SPAN', help: 'How long to go on delivering when told to stop (default 5s)'},
} as const satisfies FlagTable;

export const checkFlags = {
	send: {type: 'boolean', help: 'Send a test message to each subscriber'},
	replay: {type: 'string', isMultiple: true, value: 'LOG', help: 'Show what would have fired, by log time'},
	json: {type: 'boolean', help: 'With --replay: each message as a webhook would get it'},
} as const satisfies FlagTable;

export const generateFlags = {
	mode: {type: 'string', shortFlag: 'm', isMultiple: true, value: 'MODE', help: 'access (the default) or error'},
	output: {
		type: 'string',
		shortFlag: 'o',
		isMultiple: true,
		value: 'TARGET',
		help: 'A file, - (the default), tcp://HOST:PORT or kafka://HOST:PORT/TOPIC',
	},
	count: {type: 'number', value: 'N', help: 'Stop after this many lines; without --rate, write them at once'},
	rate: {type: 'number', value: 'N', help: 'A steady number of lines a second'},
	seed: {type: 'string', value: 'SEED', help: 'The same seed gives the same lines'},
	start: {type: 'string', value: 'TIME', help: 'The time at which the log begins, such as 2026-01-02T03:04:05Z'},
} as const satisfies FlagTable;
