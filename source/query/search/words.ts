import {derivedFieldNamed} from '../derived/index.ts';
import {type FieldTerm, type Node, parseQuery} from '../parse.ts';
import {regexPattern} from '../patterns.ts';
import {longestWordOf} from './finder.ts';

const MOST_WORDS = 8;
const SHORTEST_WORD = 3;
/** Their values need not be written in the record. */
const UNWRITTEN_FIELDS = new Set(['level', 'source', 'time']);

/**
 * Words of letters and digits, one of which is in every record that matches the query if case is ignored. Undefined
 * where there are no such words. `fieldsAreWritten` says that the log spells out the value of each of its fields.
 */
export function requiredWords(query: string, fieldsAreWritten: boolean): string[] | undefined {
	return wordsOf(parseQuery(query), fieldsAreWritten);
}

function wordsOf(node: Node, fieldsAreWritten: boolean): string[] | undefined {
	switch (node.kind) {
		case 'text':
			return usable([node.text]);
		case 'regex':
			return usable(regexPattern(node.pattern, node.ignoreCase).literals);
		case 'field':
			return fieldsAreWritten ? wordsOfField(node) : undefined;
		case 'and': {
			const choices = node.parts.map(part => wordsOf(part, fieldsAreWritten)).filter(words => words !== undefined);
			return choices.sort((a, b) => shortestLength(b) - shortestLength(a))[0];
		}

		case 'or':
			return usable(node.parts.flatMap(part => wordsOf(part, fieldsAreWritten) ?? ['']));
		default:
			return undefined;
	}
}

function wordsOfField({name, operator, values}: FieldTerm): string[] | undefined {
	const isWritten = !UNWRITTEN_FIELDS.has(name) && !derivedFieldNamed(name);
	const hasStatusClass = values.some(({text}) => /^\dxx$/i.test(text));
	const asksForText = (operator === '=' || operator === '===') && !hasStatusClass;
	return isWritten && asksForText ? usable(values.map(({text}) => text)) : undefined;
}

function usable(texts: readonly string[] | undefined): string[] | undefined {
	const words = texts?.map(longestWordOf) ?? [];
	return words.length > 0 && words.length <= MOST_WORDS && shortestLength(words) >= SHORTEST_WORD ? words : undefined;
}

function shortestLength(words: readonly string[]): number {
	return Math.min(...words.map(({length}) => length));
}
