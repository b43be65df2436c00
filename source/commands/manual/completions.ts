import {shellQuote} from '../../support/shell.ts';
import {flagsOf, spelling} from '../arguments.ts';
import {type Command, commands, monitor} from '../index.ts';
import type {Flag} from '../types.ts';

type NamedFlag = Flag & {readonly spellings: readonly string[]};

const names = Object.keys(commands);
/** Each command with its name as a shell pattern. The monitor comes last, and takes what is left. */
const cases: readonly (readonly [string, Command])[] = [...Object.entries(commands), ['*', monitor]];

export function bashCompletion(): string {
	const branches = cases.map(([name, command]) => {
		const flags = namedFlags(command);
		const words = (list: readonly NamedFlag[]): string => list.flatMap(flag => flag.spellings).join(' ');
		const noFiles = flags.filter(flag => flag.value !== undefined && !takesFile(flag));
		return `		${name}) flags='${words(flags)}' no_files='${words(noFiles)}' ;;`;
	});
	return `_logvisor() {
	local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} command= word flags no_files
	for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		case $word in ${names.join('|')}) command=$word; break ;; esac
	done
	case $command in
${branches.join('\n')}
	esac
	COMPREPLY=()
	if [[ " $no_files " == *" $previous "* ]]; then
		return
	elif [[ $current == -* ]]; then
		mapfile -t COMPREPLY < <(compgen -W "$flags" -- "$current")
	else
		mapfile -t COMPREPLY < <(
			[[ $COMP_CWORD == 1 || $previous == help ]] && compgen -W '${names.join(' ')}' -- "$current"
			compgen -f -- "$current"
		)
	fi
}

complete -o filenames -F _logvisor logvisor
`;
}

export function zshCompletion(): string {
	const branches = cases.map(([name, command]) => {
		const specifications = namedFlags(command).flatMap(flag => flag.spellings.map(word => zshFlag(word, flag)));
		const first = command === monitor ? ["'1: :_logvisor_first'"] : [];
		return `	${name}) _arguments ${[...specifications, ...first, "'*:source:_files'"].join(' \\\n\t\t')} ;;`;
	});
	const described = Object.entries(commands).map(([name, {summary}]) => shellQuote(`${name}:${summary}`));
	return `#compdef logvisor
_logvisor_first() {
	local -a names=(${described.join(' ')})
	_describe command names
	_files
}
case \${words[2]} in
${branches.join('\n')}
esac
`;
}

export function fishCompletion(): string {
	const noCommand = `not __fish_seen_subcommand_from ${names.join(' ')}`;
	const lines = Object.entries(commands).map(
		([name, {summary}]) => `complete -c logvisor -n __fish_use_subcommand -a ${name} -d ${shellQuote(summary)}`,
	);
	for (const [name, command] of cases) {
		const condition = command === monitor ? noCommand : `__fish_seen_subcommand_from ${name}`;
		lines.push(...namedFlags(command).map(flag => `complete -c logvisor -n '${condition}' ${fishFlag(flag)}`));
	}

	return `${lines.join('\n')}\n`;
}

function namedFlags(command: Command): NamedFlag[] {
	return Object.entries(flagsOf(command)).map(([name, flag]) => ({
		...flag,
		spellings: flag.shortFlag ? [spelling(name), `-${flag.shortFlag}`] : [spelling(name)],
	}));
}

function zshFlag(word: string, flag: Flag): string {
	const help = flag.help.replace(/[[\]\\]/g, '\\$&');
	const value = flag.value ? `:${flag.value.replaceAll(':', '\\:')}:${takesFile(flag) ? '_files' : ' '}` : '';
	return shellQuote(`${flag.isMultiple ? '*' : ''}${word}[${help}]${value}`);
}

function fishFlag(flag: NamedFlag): string {
	const words = flag.spellings.map(word => (word.startsWith('--') ? `-l ${word.slice(2)}` : `-s ${word.slice(1)}`));
	if (flag.value) {
		words.push(takesFile(flag) ? '-r' : '-x');
	}

	return `${words.join(' ')} -d ${shellQuote(flag.help)}`;
}

function takesFile({value = ''}: Flag): boolean {
	return /FILE|SOURCE|DIRECTORY|TARGET/.test(value);
}
