import {quote} from '../../query/exact.ts';
import {builtInFields} from '../../query/field-check.ts';
import {compileQuery} from '../../query/index.ts';
import {QueryError} from '../../query/parse.ts';
import type {SurveyedField} from '../../query/survey.ts';
import {levels} from '../../records/levels.ts';
import type {Store} from '../../store/store.ts';
import {sampleFields} from './field-sample.ts';
import type {Completions, PromptOptions} from './prompt.ts';

type Fields = () => readonly SurveyedField[];

const MOST_CANDIDATES = 30;
/** The end of the text, in `name`, `name=val` or `name=a,val`. */
const nameAtEnd = /(?<=^-?|[\s(]-?)(?:[A-Za-z_@][\w.@-]*)?$/;
const valueAtEnd = /(?<=^-?|[\s(]-?)([A-Za-z_@][\w.@-]*)(?:!=|[<>]=?|={1,3})(?:[^\s,"]+,)*("[^"]*|[^\s,"()]*)$/;

/** What a prompt for a query adds to plain editing: completion, and pasted or wrong text taken as text. */
export function queryInput(
	store: Store,
	filterNames: readonly string[] = [],
): Pick<PromptOptions, 'history' | 'complete' | 'adaptPaste' | 'asText'> {
	const fields = sampledOnce(store);
	return {
		history: 'query',
		complete: before =>
			completeFilterName(before, filterNames) ??
			completeValue(before, fields) ??
			completeName(before, fields, withOperator),
		adaptPaste: (line, before) => pastedTerm(line, before, fields),
		asText: answer => quote(answer.trim()),
	};
}

/** The same for a prompt that asks for a field's name. */
export function fieldInput(store: Store): Pick<PromptOptions, 'history' | 'complete'> {
	const fields = sampledOnce(store);
	return {history: 'field', complete: before => completeName(before, fields, ({name}) => name)};
}

function sampledOnce(store: Store): Fields {
	let fields: SurveyedField[] | undefined;
	return () => {
		fields ??= sampleFields(store);
		return fields;
	};
}

/** A number is as often compared by `>` as by `=`, so its operator is left to the user. */
function withOperator({name, isNumeric}: SurveyedField): string {
	return isNumeric || name === 'level' ? name : `${name}=`;
}

function completeFilterName(before: string, names: readonly string[]): Completions | undefined {
	const candidates = names.filter(name => name.startsWith(before) && name !== before);
	return candidates.length > 0 ? {start: 0, candidates} : undefined;
}

function completeName(before: string, fields: Fields, spell: (field: SurveyedField) => string): Completions {
	const typed = nameAtEnd.exec(before)?.[0];
	if (typed === undefined) {
		return {start: before.length, candidates: []};
	}

	const startsSo = ({name}: SurveyedField): boolean =>
		[name, name.replace(/^@/, '')].some(spelling => spelling.toLowerCase().startsWith(typed.toLowerCase()));
	const candidates = fields().filter(startsSo).slice(0, MOST_CANDIDATES).map(spell);
	// A second Tab after a whole name goes on to its values.
	const isWhole = spell === withOperator && candidates.length === 1 && candidates[0] === typed;
	return {start: before.length - typed.length, candidates: isWhole ? [`${typed}=`] : candidates};
}

function completeValue(before: string, fields: Fields): Completions | undefined {
	const [, name, typed] = valueAtEnd.exec(before) ?? [];
	if (name === undefined || typed === undefined) {
		return undefined;
	}

	const start = typed.replace(/^"/, '').toLowerCase();
	const values = name === 'level' ? levels : (fields().find(field => field.name === name)?.values ?? []);
	const fitting = values.filter(value => value.toLowerCase().startsWith(start) && !/[\0-\x1f]/.test(value));
	return {start: before.length - typed.length, candidates: fitting.slice(0, MOST_CANDIDATES).map(quote)};
}

/** A pasted query stays a query. Anything else, such as a line of code or of a stack, is looked for as it is. */
function pastedTerm(line: string, before: string, fields: Fields): string {
	const isInQuotes = before.replace(/\\./g, '').split('"').length % 2 === 0;
	if (isInQuotes) {
		return line.replace(/["\\]/g, '\\$&');
	}

	const isInRegex = /(?:^|[\s(])-?\/\S*$|~\S*$/.test(before);
	const startsTerm = /(?:^|[\s(])$/.test(before);
	return isInRegex || (startsTerm && isQuery(line, fields)) ? line : quote(line);
}

/** Whether it is one phrase or regex, or compares fields that the records have. */
function isQuery(text: string, fields: Fields): boolean {
	try {
		const named = compileQuery(text).fields;
		const exists = (name: string): boolean =>
			[...builtInFields, 'time'].includes(name) || fields().some(field => field.name === name);
		const hasCodeMarks = /[;{}]|\w\(| = /.test(text.replace(/"[^"]*"|~\S+/g, ''));
		return named.length > 0 ? named.every(exists) && !hasCodeMarks : /^(?:"[^"]*"|\/[^/]+\/i?)$/.test(text);
	} catch (error) {
		if (error instanceof QueryError) {
			return false;
		}

		throw error;
	}
}
