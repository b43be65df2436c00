import {type MessageToken, tokenize, WILDCARD} from '../../formats/templates/tokens.ts';
import {DAY} from '../../support/duration.ts';

/** Each template with the rule's time when it was first met again, if it has been. */
export type SavedInherited = readonly (readonly [template: string, metAt: number | null])[];

type Entry = {readonly template: string; readonly tokens: readonly MessageToken[]; metAt: number | null};

/** Long enough to meet the weekly jobs. */
export const INHERITANCE_MS = 7 * DAY;
const MESSAGE_LIMIT = 1024;
/** A shorter message would fit the end of too many templates. */
const FEWEST_TOKENS_IN_ENDING = 3;

/**
 * The templates that a `new` rule stored in a state of version 1. One of them can stand for several of today's groups, which
 * also go by the exception and by words of state, and the state does not say which of those had been seen. So each
 * template covers all of its groups for a week after it is first met again, and the rule learns them meanwhile.
 */
export class InheritedTemplates {
	#entries: Entry[];

	constructor(saved: SavedInherited) {
		this.#entries = saved.map(([template, metAt]) => ({template, metAt, tokens: tokensOfTemplate(template)}));
	}

	get isEmpty(): boolean {
		return this.#entries.length === 0;
	}

	/** Whether a template fits one of a record's lines. Version 1 took each line of some stacks as a record. */
	covers(lines: readonly string[], now: number): boolean {
		this.#dropExpired(now);
		const messages = lines.map(tokensOf);
		const fitting = this.#entries.filter(({tokens}) => messages.some(message => fits(tokens, message)));
		for (const entry of fitting) {
			entry.metAt ??= now;
		}

		return fitting.length > 0;
	}

	save(now: number): SavedInherited {
		this.#dropExpired(now);
		return this.#entries.map(({template, metAt}) => [template, metAt]);
	}

	#dropExpired(now: number): void {
		this.#entries = this.#entries.filter(({metAt}) => metAt === null || now - metAt < INHERITANCE_MS);
	}
}

/** Version 1 stored `***` in place of a secret. */
function tokensOfTemplate(template: string): MessageToken[] {
	return tokensOf(template.replaceAll(WILDCARD, '0').replace(/[\w.-]*\*\*\*[\w.-]*/g, '0'));
}

function tokensOf(text: string): MessageToken[] {
	const bytes = Buffer.from(text.slice(0, MESSAGE_LIMIT));
	return tokenize(bytes, 0, bytes.length);
}

/** A message may fit only the template's end, since version 1 left the header of a wrapped line in its message. */
function fits(template: readonly MessageToken[], message: readonly MessageToken[]): boolean {
	const skipped = template.length - message.length;
	if (skipped < 0 || message.length === 0) {
		return false;
	}

	const ending = template.slice(skipped);
	const isLongEnough = ending.filter(({kind}) => kind === 'word').length >= FEWEST_TOKENS_IN_ENDING;
	return (skipped === 0 || isLongEnough) && message.every((token, place) => accepts(ending[place]!, token));
}

function accepts(known: MessageToken, token: MessageToken): boolean {
	if (known.text === token.text) {
		return true;
	}

	return token.kind !== 'mark' && (known.kind === 'value' || (known.kind === 'name' && token.kind !== 'word'));
}
