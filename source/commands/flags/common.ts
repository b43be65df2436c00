// The flags that the commands share.

import type {FlagTable} from '../types.ts';

export const generalFlags = {
	config: {type: 'string', value: 'FILE', help: 'The configuration, in YAML or JSON'},
	debugFile: {type: 'string', value: 'FILE', help: "Where the program's own diagnostics go"},
	help: {type: 'boolean', shortFlag: 'h', help: 'Show this help'},
	version: {type: 'boolean', shortFlag: 'V', help: 'Show the version'},
} as const satisfies FlagTable;

export const readingFlags = {
	input: {type: 'string', shortFlag: 'i', isMultiple: true, value: 'SOURCE', help: 'A source, as an argument is'},
	filter: {type: 'string', value: 'QUERY', help: "Only the records that match, such as 'level>=warn timeout'"},
	since: {type: 'string', value: 'WHEN', help: 'Only records from then on: a date, 03:12, yesterday 03:12 or 15m'},
	until: {type: 'string', value: 'WHEN', help: 'Only records up to then'},
	readAll: {type: 'boolean', help: 'With --since or --until: skip no part of a large file'},
	format: {type: 'string', value: 'NAME', help: 'Read this format instead of detecting one'},
	tz: {type: 'string', value: 'ZONE', help: 'The zone of times that state none (default local)'},
	displayTz: {type: 'string', value: 'ZONE', help: 'The zone of times that are shown and typed (default that of --tz)'},
	extract: {
		type: 'string',
		isMultiple: true,
		value: 'REGEX',
		help: "Make a field of each named group, as in 'depth (?<depth>\\d+)'",
	},
	dateOrder: {type: 'string', value: 'ORDER', help: 'dmy, mdy or ymd, for dates such as 01/02/03'},
	statedLevels: {type: 'boolean', help: 'Take no level from known messages, only those that lines state'},
	encoding: {type: 'string', value: 'NAME', help: 'The code page, such as shift_jis, where it is not detected'},
} as const satisfies FlagTable;

export const fileFlags = {
	poll: {type: 'boolean', help: 'Find changes by polling alone, for network mounts'},
	pollInterval: {type: 'string', value: 'SPAN', help: 'Time between two polls (default 250ms)'},
	rotated: {type: 'boolean', help: 'Also read the old rotations of each log'},
	depth: {type: 'number', value: 'N', help: 'Levels of subdirectories to enter; 0 for none (default all)'},
	include: {type: 'string', isMultiple: true, value: 'GLOB', help: 'Read only the files that match'},
	exclude: {type: 'string', isMultiple: true, value: 'GLOB', help: 'Leave out the files and directories that match'},
	includeRegex: {type: 'string', isMultiple: true, value: 'REGEX', help: 'Read only the files whose name matches'},
	excludeRegex: {type: 'string', isMultiple: true, value: 'REGEX', help: 'Leave out the names that match'},
	ignoreCase: {type: 'boolean', help: 'Match file names, in globs and regexes, in any case'},
	events: {type: 'boolean', help: 'Show created, modified, moved and deleted files as records'},
	onChange: {type: 'string', value: 'COMMAND', help: 'Run a command for each new or changed file; {} is the file'},
	onChangeTimeout: {type: 'string', value: 'SPAN', help: 'Stop that command after this long (default 30s)'},
	skipContent: {type: 'boolean', help: 'With --events or --on-change: do not read the files as logs'},
} as const satisfies FlagTable;

export const streamFlags = {
	exec: {type: 'string', isMultiple: true, value: 'COMMAND', help: "Read a shell command's stdout and stderr"},
	connect: {type: 'string', isMultiple: true, value: 'HOST:PORT', help: 'Read from a TCP server'},
	maxConnections: {type: 'number', value: 'N', help: 'How many senders a TCP listener takes at once (default 256)'},
	sshConfig: {type: 'string', value: 'FILE', help: 'The configuration for ssh, instead of ~/.ssh/config'},
	selector: {type: 'string', value: 'LABELS', help: 'Read only the pods with these labels, as in kubectl'},
	kubeContext: {type: 'string', value: 'NAME', help: 'The context for kubectl, instead of its current one'},
	fromStart: {type: 'boolean', help: 'Follow a Kafka topic from its oldest message, not from now'},
	group: {type: 'string', value: 'NAME', help: 'Share a Kafka topic with this consumer group, and commit offsets'},
} as const satisfies FlagTable;
