import type {FlagTable} from '../types.ts';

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
