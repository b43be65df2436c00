import {QUERY_LIMIT, QueryError} from '../../query/parse.ts';
import {clamp} from '../../support/numbers.ts';
import {isCharacter, type Key} from '../../terminal/keys.ts';

export type PromptOptions = {
	readonly label: string;
	readonly text?: string;
	/** Shown while nothing is typed. */
	readonly hint?: string;
	/** Prompts that give the same name share their earlier answers. */
	readonly history?: string;
	/** Whether `text` is submitted without waiting for Enter. The prompt then shows only if that fails. */
	readonly submitAtOnce?: boolean;
	/** Whether the first key is the whole answer. */
	readonly oneKey?: boolean;
	/** A `QueryError` keeps the prompt open, pointing at the place. */
	submit(text: string): void;
};

const HISTORY_LIMIT = 100;

/** One line of input, with the editing keys of a shell. */
export class Prompt {
	readonly options: PromptOptions;
	before: string;
	after = '';
	error: QueryError | undefined;
	closed = false;
	readonly #history: string[];
	#draft = '';
	/** How far back in the history the text is from. */
	#back = 0;

	/** `history` holds earlier answers, oldest first. The answer is added to it. */
	constructor(options: PromptOptions, history: string[] = []) {
		this.options = options;
		this.#history = history;
		this.before = options.text ?? '';
		if (options.submitAtOnce) {
			this.#submit(this.text);
		}
	}

	get text(): string {
		return this.before + this.after;
	}

	press(key: Key): void {
		this.error = undefined;
		if (key === 'escape') {
			this.closed = true;
		} else if (key === 'enter' || this.options.oneKey) {
			this.#submit(this.options.oneKey ? key : this.text);
		} else if (key === 'up' || key === 'down') {
			this.#recall(key === 'up' ? 1 : -1);
		} else if (isCharacter(key)) {
			this.before += this.text.length < QUERY_LIMIT ? key : '';
		} else {
			[this.before, this.after] = edit(key, this.before, this.after);
		}
	}

	#submit(text: string): void {
		try {
			this.options.submit(text);
		} catch (error) {
			if (!(error instanceof QueryError)) {
				throw error;
			}

			this.error = error;
			[this.before, this.after] = [text.slice(0, error.at), text.slice(error.at)];
			return;
		}

		const history = this.#history;
		if (text.trim() !== '' && history.at(-1) !== text.trim()) {
			history.splice(0, history.push(text.trim()) - HISTORY_LIMIT);
		}

		this.closed = true;
	}

	#recall(steps: number): void {
		const history = this.#history;
		this.#draft = this.#back === 0 ? this.text : this.#draft;
		this.#back = clamp(this.#back + steps, 0, history.length);
		[this.before, this.after] = [this.#back === 0 ? this.#draft : history.at(-this.#back)!, ''];
	}
}

/** The text before and after the cursor, once an editing key has had its effect. */
function edit(key: Key, before: string, after: string): [string, string] {
	const [, head = '', last = ''] = /^(.*?)(.?)$/su.exec(before)!;
	const [, first = '', tail = ''] = /^(.?)(.*)$/su.exec(after)!;
	const edits: [Key[], string, string][] = [
		[['left', 'ctrl-b'], head, last + after],
		[['right', 'ctrl-f'], before + first, tail],
		[['home', 'ctrl-a'], '', before + after],
		[['end', 'ctrl-e'], before + after, ''],
		[['backspace'], head, after],
		[['delete', 'ctrl-d'], before, tail],
		[['ctrl-u'], '', after],
		[['ctrl-k'], before, ''],
		[['ctrl-w'], before.slice(0, before.trimEnd().lastIndexOf(' ') + 1), after],
	];
	const [, newBefore = before, newAfter = after] = edits.find(([keys]) => keys.includes(key)) ?? [];
	return [newBefore, newAfter];
}
