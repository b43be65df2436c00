import {fileFlags, generalFlags, readingFlags, streamFlags} from './flags/common.ts';
import {
	checkFlags,
	explainFlags,
	generateFlags,
	monitorFlags,
	printFlags,
	reportFlags,
	tableFlags,
	watchFlags,
} from './flags/own.ts';
import type {FlagTable} from './types.ts';

export type Command = {
	readonly usage: string;
	readonly summary: string;
	/** What follows `logvisor` in each example of its help. */
	readonly examples?: readonly string[];
	/** Its name used to be read as a file's, and still is where such a file exists and nothing else is given. */
	readonly yieldsToFile?: true;
	/** Its flags, under their headings in the help. */
	readonly sections: Readonly<Record<string, FlagTable>>;
	/** Loaded on use, so that no command pays for another's code. */
	load(): Promise<{run(input: readonly string[], flags: never, signal: AbortSignal): Promise<void>}>;
};

const {filter, extract, tz, displayTz} = readingFlags;
const general = {General: generalFlags};
const reading = {Reading: readingFlags, 'Files and directories': fileFlags, 'Other sources': streamFlags, ...general};

export const monitor: Command = {
	usage: '[SOURCE...]',
	summary: 'The full-screen monitor',
	sections: {Monitor: monitorFlags, 'When output is no terminal': printFlags, ...reading},
	load: () => import('./monitor.ts'),
};

export const commands: Readonly<Record<string, Command>> = {
	demo: {
		usage: 'demo',
		summary: 'The monitor on generated traffic',
		examples: ['demo'],
		sections: {Monitor: {...monitorFlags, filter, extract, tz, displayTz}, ...general},
		load: () => import('./demo.ts'),
	},
	print: {
		usage: 'print [--json] [--follow] SOURCE...',
		summary: 'Records to stdout, merged by time',
		examples: [
			"print --follow --filter 'level>=warn' /var/log/nginx",
			'print --filter level=error -C 3 app.log',
			'print --json app.log.gz | jq .message',
		],
		sections: {Print: printFlags, ...reading},
		load: () => import('./print/index.ts'),
	},
	report: {
		usage: 'report [--json] SOURCE...',
		summary: 'Read to the end and print a summary',
		examples: ["report --since 1h --filter 'status>=500' access.log", 'report --top host app.log'],
		sections: {Report: reportFlags, ...reading},
		load: () => import('./report.ts'),
	},
	table: {
		usage: 'table [--by FIELD,...] SOURCE...',
		summary: 'Counts and percentiles by any field',
		examples: ['table access.log', "table --by host --show 'count,p95(@duration)' --csv app.log"],
		yieldsToFile: true,
		sections: {Table: tableFlags, ...reading},
		load: () => import('./table/index.ts'),
	},
	explain: {
		usage: 'explain [--json] [--focus QUERY] SOURCE...',
		summary: 'What changed, and where',
		examples: ['explain app.log', "explain --focus 'status>=500' --since 2h /var/log/nginx"],
		yieldsToFile: true,
		sections: {Explain: explainFlags, ...reading},
		load: () => import('./explain/index.ts'),
	},
	watch: {
		usage: 'watch --config FILE SOURCE...',
		summary: 'No screen: alert and send reports',
		examples: ['watch --config alerts.yaml /var/log/nginx', 'watch --metrics :9464 /var/log/nginx'],
		sections: {Watch: watchFlags, ...reading},
		load: () => import('./watch.ts'),
	},
	check: {
		usage: 'check --config FILE',
		summary: 'Validate a configuration, or try it out',
		examples: ['check --config alerts.yaml --send', 'check --config alerts.yaml --replay app.log'],
		sections: {Check: checkFlags, Reading: readingFlags, ...general},
		load: () => import('./check.ts'),
	},
	generate: {
		usage: 'generate -m access|error -o FILE',
		summary: 'Write fake logs',
		examples: ['generate -m access -o access.log --rate 100'],
		sections: {Generate: generateFlags, ...general},
		load: () => import('./generate.ts'),
	},
};
