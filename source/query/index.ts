import type {Batch} from '../records/batch.ts';
import {causeOf} from '../support/errors.ts';
import {compileField} from './compare.ts';
import {comparesWithSpan, isTimeTerm} from './compare-numbers.ts';
import {allOf, anyOf, byBytes, byPattern, type Narrow, noneOf} from './narrow.ts';
import type {QueryContext} from './operators.ts';
import {type FieldTerm, type Node, parseQuery, QueryError} from './parse.ts';
import {ignoresCase, literalPattern, type Pattern, regexPattern} from './patterns.ts';
import {withStreamFieldSearch} from './search/stream-fields.ts';

export class Query {
	static readonly everything = new Query(() => undefined);
	readonly narrow: Narrow;
	/** What to highlight in the records that match. */
	readonly patterns: readonly Pattern[];
	/** The fields that it names. */
	readonly fields: readonly string[];
	/** The fields that it compares with a number that has no unit. */
	readonly unitless: readonly string[];
	/** The written fields that it compares with a span of time. */
	readonly timed: readonly string[];

	constructor(
		narrow: Narrow,
		patterns: readonly Pattern[] = [],
		fields: readonly string[] = [],
		unitless: readonly string[] = [],
		timed: readonly string[] = [],
	) {
		this.narrow = narrow;
		this.patterns = patterns;
		this.fields = fields;
		this.unitless = unitless;
		this.timed = timed;
	}

	/** The records that match all of the queries that are given, or undefined when none is. */
	static all(...queries: (Query | undefined)[]): Query | undefined {
		const given = queries.filter(query => query !== undefined);
		const patterns = given.flatMap(query => query.patterns);
		const fields = given.flatMap(query => query.fields);
		const unitless = given.flatMap(query => query.unitless);
		const timed = given.flatMap(query => query.timed);
		const narrow = allOf(given.map(query => query.narrow));
		return given.length > 1 ? new Query(narrow, patterns, fields, unitless, timed) : given[0];
	}

	/** One entry a row: 1 where it matches. */
	select(batch: Batch): Uint8Array {
		const mask = new Uint8Array(batch.count).fill(1);
		this.narrow(batch, mask);
		return mask;
	}
}

/** Throws a `QueryError`, which points at the place, when the text is wrong. `-15m` counts from `now`. */
export function compileQuery(text: string, now = Date.now()): Query {
	const patterns: Pattern[] = [];
	const terms: FieldTerm[] = [];
	const fail = (at: number, reason: string): never => {
		throw new QueryError(text, at, reason);
	};

	const regex = (source: string, at: number, ignoreCase = false): Pattern => {
		try {
			return regexPattern(source, ignoreCase);
		} catch (error) {
			return fail(at, causeOf(error));
		}
	};

	const context: QueryContext = {now, fail, regex};
	const compile = (node: Node, wanted: boolean): Narrow => {
		const shown = wanted ? patterns : [];
		switch (node.kind) {
			case 'and':
				return allOf(node.parts.toSorted((a, b) => costOf(a) - costOf(b)).map(part => compile(part, wanted)));
			case 'or':
				return anyOf(node.parts.map(part => compile(part, wanted)));
			case 'not':
				return noneOf([compile(node.part, !wanted)]);
			case 'text':
				shown.push(literalPattern(node.text));
				return withStreamFieldSearch(shown.at(-1)!, byBytes(node.text, ignoresCase(node.text), shown.at(-1)));
			case 'regex':
				shown.push(regex(node.pattern, node.at, node.ignoreCase));
				return withStreamFieldSearch(shown.at(-1)!, byPattern(shown.at(-1)!));
			case 'field':
				if (node.operator.startsWith('=') && node.name !== 'level' && node.name !== 'source') {
					shown.push(...node.values.filter(({text}) => text !== '').map(({text}) => literalPattern(text)));
				}

				terms.push(node);
				return compileField(node, context);
		}
	};

	const narrow = compile(parseQuery(text), true);
	const fields = terms.filter(term => !isTimeTerm(term) && !asksForAbsence(term)).map(({name}) => name);
	const unitless = terms.filter(comparesWithBareNumber).map(({name}) => name);
	const timed = terms.filter(comparesWithSpan).map(({name}) => name);
	return new Query(narrow, patterns, fields, unitless, timed);
}

/** `user!=*` asks for the records without the field, so its being nowhere is an answer and no mistake. */
function asksForAbsence({operator, values}: FieldTerm): boolean {
	return operator === '!=' && values[0]!.text === '*' && !values[0]!.quoted;
}

function comparesWithBareNumber({operator, values}: FieldTerm): boolean {
	const number = Number(values[0]!.text);
	return /^[<>]/.test(operator) && number !== 0 && !Number.isNaN(number);
}

/** Cheap terms go first, so that the costly ones have fewer rows to look at. */
function costOf(node: Node): number {
	if (node.kind === 'field' && (node.name === 'level' || node.name === 'source' || isTimeTerm(node))) {
		return 0;
	}

	return node.kind === 'text' ? 1 : 2;
}
