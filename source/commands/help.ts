import {spelling} from './arguments.ts';
import {examples, type HelpRow, sourceKinds} from './examples.ts';
import {type Command, commands, monitor} from './index.ts';
import type {FlagTable} from './types.ts';

const WIDTH = 80;
const INDENT = '  ';
// A longer name gets a line of its own, so that it does not squeeze all the other rows.
const WIDEST_NAME = 38;

export function helpOf(command: Command): string {
	const flags = Object.entries(command.sections).map(([heading, table]) => section(heading, flagRows(table)));
	const sources = command.usage.includes('SOURCE') ? [section('Sources', sourceKinds)] : [];
	const parts = command === monitor ? overview() : introduction(command);
	return `${[...parts, ...sources, ...flags].join('\n\n')}\n`;
}

export function flagRows(table: FlagTable): HelpRow[] {
	return Object.entries(table).map(([name, {shortFlag, value, help}]) => [
		`${shortFlag ? `-${shortFlag}, ` : ''}${spelling(name)}${value ? ` ${value}` : ''}`,
		help,
	]);
}

function overview(): string[] {
	const commandRows = Object.entries(commands).map(([name, {summary}]): HelpRow => [name, summary]);
	return [
		'logvisor: an htop for logs',
		section('Examples', examples),
		`Usage\n${INDENT}logvisor [COMMAND] [FLAG...] [SOURCE...]`,
		'With no command it shows the monitor, where ? lists the keys and q quits.',
		section('Commands', commandRows),
	];
}

function introduction({summary, usage, examples: own = []}: Command): string[] {
	const typed = own.map(example => `${INDENT}logvisor ${example}`);
	const synopsis = wrap(`logvisor ${usage}`, WIDTH - INDENT.length * 2).join(`\n${INDENT}${INDENT}`);
	return [summary, ...(typed.length > 0 ? [`Examples\n${typed.join('\n')}`] : []), `Usage\n${INDENT}${synopsis}`];
}

function section(heading: string, rows: readonly HelpRow[]): string {
	const nameWidth = Math.max(0, ...rows.map(([name]) => name.length).filter(length => length <= WIDEST_NAME));
	const margin = ' '.repeat(INDENT.length + nameWidth + 2);
	const lines = rows.map(([name, text]) => {
		const start = name.length > nameWidth ? `${INDENT}${name}\n${margin}` : `${INDENT}${name}`.padEnd(margin.length);
		return start + wrap(text, WIDTH - margin.length).join(`\n${margin}`);
	});
	return [heading, ...lines].join('\n');
}

function wrap(text: string, width: number): string[] {
	const lines: string[] = [];
	for (const word of text.split(' ')) {
		const last = lines.at(-1);
		if (last !== undefined && last.length + 1 + word.length <= width) {
			lines[lines.length - 1] = `${last} ${word}`;
		} else {
			lines.push(word);
		}
	}

	return lines;
}
