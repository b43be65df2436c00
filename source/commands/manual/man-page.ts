import {examples, type HelpRow, sourceKinds} from '../examples.ts';
import {flagRows} from '../help.ts';
import {type Command, commands, monitor} from '../index.ts';
import type {FlagTable} from '../types.ts';

const description =
	'logvisor shows what is arriving in logs, how much of it is bad, and which errors are new. It needs no ' +
	"configuration. With no source it reads this machine's logs. In the monitor, ? lists the keys and q quits.";

const files: readonly HelpRow[] = [
	['~/.config/logvisor/config.yaml', 'The configuration, unless --config names another'],
	['~/.local/state/logvisor/', 'The state of watch, and the debug file'],
	['/usr/share/doc/logvisor/', 'The manual: keys, queries, formats, alerts'],
];

const exitCodes: readonly HelpRow[] = [
	['0', 'Success'],
	['1', 'A source or a delivery failed'],
	['2', 'A wrong flag, query or configuration'],
];

/** logvisor(1), in roff. */
export function manPage(version: string, date: string): string {
	const all = [monitor, ...Object.values(commands)];
	const shared = sharedSections(all);
	return `${[
		`.TH LOGVISOR 1 ${date} "logvisor ${version}"`,
		'.SH NAME',
		'logvisor \\- an htop for logs',
		'.SH SYNOPSIS',
		'.B logvisor',
		'[COMMAND] [FLAG...] [SOURCE...]',
		'.SH DESCRIPTION',
		escaped(description),
		'.SH EXAMPLES',
		...list(examples),
		'.SH SOURCES',
		...list(sourceKinds),
		'.SH COMMANDS',
		...all.flatMap(command => describe(command, shared)),
		'.SH OPTIONS',
		...[...shared].flatMap(([table, heading]) => [`.SS ${escaped(heading)}`, ...list(flagRows(table))]),
		'.SH FILES',
		...list(files),
		'.SH EXIT STATUS',
		...list(exitCodes),
	].join('\n')}\n`;
}

/** The tables that several commands have under the same heading. They are listed once. */
function sharedSections(all: readonly Command[]): Map<FlagTable, string> {
	const sections = all.flatMap(command => Object.entries(command.sections));
	const isShared = ([heading, table]: [string, FlagTable]): boolean =>
		sections.filter(other => other[0] === heading && other[1] === table).length > 1;
	return new Map(sections.filter(isShared).map(([heading, table]) => [table, heading]));
}

function describe({usage, summary, sections}: Command, shared: Map<FlagTable, string>): string[] {
	const tables = Object.values(sections);
	const elsewhere = tables.flatMap(table => shared.get(table) ?? []);
	const reference = elsewhere.length > 0 ? ` It also takes the options under ${elsewhere.join(', ')}.` : '';
	const own = tables.filter(table => !shared.has(table)).flatMap(flagRows);
	return [`.SS ${escaped(`logvisor ${usage}`)}`, escaped(`${summary}.${reference}`), ...list(own)];
}

function list(rows: readonly HelpRow[]): string[] {
	return rows.flatMap(([name, text]) => ['.TP', `\\fB${escaped(name)}\\fR`, escaped(text)]);
}

function escaped(text: string): string {
	return text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll("'", '\\(aq').replace(/^\./, '\\&.');
}
