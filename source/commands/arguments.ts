import fs from 'node:fs';
import meow from 'meow';
import {UsageError} from '../support/errors.ts';
import {type Command, commands, monitor} from './index.ts';
import type {Flag, FlagTable} from './types.ts';

export type Invocation = {
	readonly command: Command;
	readonly input: readonly string[];
	readonly flags: Readonly<Record<string, unknown>>;
};

type Part = {readonly text: string; readonly flag: boolean; readonly at: number};

export function parseArguments(words: readonly string[]): Invocation {
	const named = commandWord(words);
	if (named?.text === 'help') {
		return helpRequest(words.toSpliced(named.at, 1));
	}

	const command = named ? commands[named.text]! : monitor;
	const table = flagsOf(command);
	const parts = split(named ? words.toSpliced(named.at, 1) : words, table);
	const given = parts.filter(({flag}) => flag).map(({text}) => check(text, table, named ? ` ${named.text}` : ''));
	for (const [name, {isMultiple, type}] of Object.entries(table)) {
		if (!isMultiple && type !== 'boolean' && given.filter(text => text.startsWith(`${spelling(name)}=`)).length > 1) {
			throw new UsageError(`${spelling(name)} can be given only once`);
		}
	}

	const input = parts.filter(({flag}) => !flag).map(({text}) => text);
	return {command, input, flags: given.length > 0 ? valuesOf(given, table) : {}};
}

/** `given` are checked flags in their long spelling. meow is told of only those, since each flag costs it time. */
function valuesOf(given: readonly string[], table: FlagTable): Record<string, unknown> {
	const spellings = new Set(given.map(text => text.split('=', 1)[0]));
	const used = Object.entries(table).filter(([name]) => spellings.has(spelling(name)));
	return meow({
		importMeta: import.meta,
		pkg: {name: 'logvisor'},
		// The parser strips one pair of quotes from a value, which would turn the query "two words" into two terms.
		argv: given.map(text => text.replace(/^([^=]*)=(["'].*)$/s, '$1="$2"')),
		flags: Object.fromEntries(used.map(([name, {type, isMultiple = false}]) => [name, {type, isMultiple}])),
		booleanDefault: undefined,
		autoHelp: false,
		autoVersion: false,
	}).flags;
}

export function spelling(name: string): string {
	return `--${name.replace(/[A-Z]/g, letter => `-${letter.toLowerCase()}`)}`;
}

export function flagsOf(...owners: Command[]): FlagTable {
	return Object.assign({}, ...owners.flatMap(({sections}) => Object.values(sections)));
}

/** The first argument, where that names a command and not a file. */
function commandWord(words: readonly string[]): Part | undefined {
	const parts = split(words, flagsOf(monitor, ...Object.values(commands)));
	const [first, second] = parts.filter(({flag}) => !flag);
	if (!first || words.slice(0, first.at).includes('--')) {
		return undefined;
	}

	const isHelp = first.text === 'help';
	if (!isHelp && !Object.hasOwn(commands, first.text)) {
		return undefined;
	}

	const suitsMonitor = parts.every(({flag, text}) => !flag || isReadingFlag(text));
	const mayBeFile = (isHelp || commands[first.text]!.yieldsToFile) && !second && suitsMonitor;
	return mayBeFile && fs.existsSync(first.text) ? undefined : first;
}

function isReadingFlag(text: string): boolean {
	const name = find(text.split('=')[0]!, flagsOf(monitor))?.[0];
	return name !== undefined && name !== 'help';
}

/** `logvisor help`, and `logvisor help COMMAND`. */
function helpRequest(words: readonly string[]): Invocation {
	const name = words.find(word => !word.startsWith('-'));
	if (name !== undefined && !Object.hasOwn(commands, name)) {
		throw new UsageError(`there is no command "${name}"; there are ${Object.keys(commands).join(', ')}`);
	}

	return {command: name === undefined ? monitor : commands[name]!, input: [], flags: {help: true}};
}

/** Joins each flag to its value, which may then start with a dash, as in `--filter -health`. */
function split(words: readonly string[], table: FlagTable): Part[] {
	const parts: Part[] = [];
	for (let at = 0, ended = false; at < words.length; at++) {
		const word = words[at]!;
		if (word === '--' && !ended) {
			ended = true;
		} else if (ended || !/^-./.test(word)) {
			parts.push({text: word, flag: false, at});
		} else if (/^-[a-z]\d+$/i.test(word)) {
			// As in `-C3`.
			parts.push({text: `${word.slice(0, 2)}=${word.slice(2)}`, flag: true, at});
		} else {
			const takesValue = (find(word, table)?.[1].type ?? 'boolean') !== 'boolean' && at + 1 < words.length;
			parts.push({text: takesValue ? `${word}=${words[++at]}` : word, flag: true, at});
		}
	}

	return parts;
}

function find(word: string, table: FlagTable): [string, Flag] | undefined {
	return Object.entries(table).find(([name, {shortFlag}]) => word === spelling(name) || word === `-${shortFlag}`);
}

/** The flag in its long spelling. meow's own complaints would not name the cause as well. */
function check(text: string, table: FlagTable, command: string): string {
	const [word = '', value] = text.split(/=(.*)/s);
	const [name, flag] = find(word, table) ?? [];
	if (name === undefined || flag === undefined) {
		throw new UsageError(`unknown flag ${word}; see logvisor${command} --help`);
	}

	if ((flag.type === 'boolean') !== (value === undefined)) {
		throw new UsageError(flag.type === 'boolean' ? `${word} takes no value` : `${word} needs a value: ${flag.value}`);
	}

	if (flag.type === 'number' && (value === '' || !Number.isFinite(Number(value)))) {
		throw new UsageError(`${word} needs a number, not "${value}"`);
	}

	return value === undefined ? spelling(name) : `${spelling(name)}=${value}`;
}
