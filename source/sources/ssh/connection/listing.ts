import {shellQuote} from '../../../support/shell.ts';
import type {RemoteShell} from './shell.ts';

let listingCount = 0;

/** An `ls` that is run again and again. The other machine compares the output, so that only changes cost traffic. */
export class RepeatedListing {
	readonly #shell: RemoteShell;
	readonly #options: string;
	readonly #id = `listing${++listingCount}`;
	#operands = '';

	constructor(shell: RemoteShell, options: string) {
		this.#shell = shell;
		this.#options = options;
	}

	/** The rows that have come or gone since the last call. Undefined when nothing has changed. */
	async changes(paths: Iterable<string>): Promise<string[] | undefined> {
		const operands = [...new Set(paths)].map(shellQuote).join(' ');
		if (operands === '') {
			return undefined;
		}

		const id = this.#id;
		const definition = operands === this.#operands ? '' : `run_${id}() { ls ${this.#options} ${operands}; }; `;
		this.#operands = operands;
		const answer = await this.#shell.ask(`${definition}old=$${id}; ${id}=$(run_${id}); differ "$old" "$${id}"`);
		return answer?.toString().split('\n');
	}
}
