import type {CustomMessage} from '../../records/types.ts';
import {DASH, findByte, OPEN_ROUND, SLASH, SPACE} from '../bytes.ts';
import {WordTable} from '../word-table.ts';
import {knownMessages} from './list.ts';
import {LiteralIndex} from './literal-index.ts';
import {builtInMatcher, customMatcher, type MessageMatcher} from './matcher.ts';
import {refusedClientMatcher} from './programs/refused-client.ts';

const ANY_PROGRAM = '*';

/** The entries that can match one program's messages. The first that matches wins. */
export type ProgramMessages = {
	readonly matchers: readonly MessageMatcher[];
	readonly index: LiteralIndex;
	readonly hasDigitsInLiterals: boolean;
};

type CatalogEntry = {readonly programs: readonly string[]; readonly compile: () => MessageMatcher};

/** The known messages by program, the user's before the built-in ones. A program's are compiled when it is first met. */
export class MessageCatalog {
	readonly #entries: readonly CatalogEntry[];
	readonly #programs: readonly string[];
	readonly #numbers: WordTable;
	readonly #compiled: (ProgramMessages | undefined)[];

	constructor(custom: readonly CustomMessage[]) {
		this.#entries = [
			...custom.map(entry => ({programs: namesIn(entry.app ?? ANY_PROGRAM), compile: () => customMatcher(entry)})),
			...knownMessages.map(entry => ({programs: namesIn(entry.app), compile: () => builtInMatcher(entry)})),
		];
		this.#programs = [...new Set([ANY_PROGRAM, ...this.#entries.flatMap(({programs}) => programs)])];
		this.#numbers = new WordTable(this.#programs.map((name, number) => [name, number]));
		this.#compiled = this.#programs.map(() => undefined);
	}

	/** For the program whose name stands in this range, in any case. */
	messagesOf(bytes: Buffer, start: number, end: number): ProgramMessages {
		let number = this.#numbers.find(bytes, start, end);
		if (number < 0) {
			number = Math.max(0, this.#findFamily(bytes, start, end));
		}

		return this.#compiled[number] ?? this.#compile(number);
	}

	/** The program in `/usr/sbin/cron`, `postfix/smtpd`, `postfix-out/smtp`, `sshd(pam_unix)` or `syslogd 1.4.1`. */
	#findFamily(bytes: Buffer, start: number, end: number): number {
		let from = start;
		for (let at = start; at < end; at++) {
			const byte = bytes[at];
			if (byte === SLASH && bytes[start] === SLASH) {
				from = at + 1;
			} else if (byte === SLASH || byte === OPEN_ROUND || byte === SPACE) {
				const number = this.#numbers.find(bytes, from, at);
				const mayBeInstance = number < 0 && byte === SLASH;
				return mayBeInstance ? this.#numbers.find(bytes, from, findByte(bytes, DASH, from, at)) : number;
			}
		}

		return from > start ? this.#numbers.find(bytes, from, end) : -1;
	}

	#compile(number: number): ProgramMessages {
		const program = this.#programs[number]!;
		const matchers = this.#entries
			.filter(({programs}) => programs.includes(program) || programs.includes(ANY_PROGRAM))
			.map(entry => entry.compile());
		matchers.push(refusedClientMatcher);
		const literals = matchers.map(matcher => matcher.literals);
		const messages = {matchers, index: new LiteralIndex(literals), hasDigitsInLiterals: /\d/.test(literals.join())};
		this.#compiled[number] = messages;
		return messages;
	}
}

function namesIn(app: string): string[] {
	return app.toLowerCase().trim().split(/\s+/);
}
