import type {Batch} from '../records/batch.ts';
import {causeOf} from '../support/errors.ts';
import {compileField, type QueryContext} from './compare.ts';
import {allOf, anyOf, byBytes, byPattern, type Narrow, noneOf} from './narrow.ts';
import {type Node, parseQuery, QueryError} from './parse.ts';
import {ignoresCase, literalPattern, type Pattern, regexPattern} from './patterns.ts';

export class Query {
	readonly narrow: Narrow;
	/** What to highlight in the records that match. */
	readonly patterns: readonly Pattern[];
	/** The fields that it looks for. */
	readonly fields: readonly string[];

	constructor(narrow: Narrow, patterns: readonly Pattern[] = [], fields: readonly string[] = []) {
		this.narrow = narrow;
		this.patterns = patterns;
		this.fields = fields;
	}

	/** The records that match all of the queries that are given, or undefined when none is. */
	static all(...queries: (Query | undefined)[]): Query | undefined {
		const given = queries.filter(query => query !== undefined);
		const patterns = given.flatMap(query => query.patterns);
		const fields = given.flatMap(query => query.fields);
		return given.length > 1 ? new Query(allOf(given.map(query => query.narrow)), patterns, fields) : given[0];
	}

	/** One entry a row: 1 where it matches. */
	select(batch: Batch): Uint8Array {
		const mask = new Uint8Array(batch.count).fill(1);
		this.narrow(batch, mask);
		return mask;
	}
}

/** Throws a `QueryError`, which points at the place, when the text is wrong. */
export function compileQuery(text: string): Query {
	const patterns: Pattern[] = [];
	const fields: string[] = [];
	const fail = (at: number, reason: string): never => {
		throw new QueryError(text, at, reason);
	};

	const regex = (source: string, at: number, ignoreCase = false): Pattern => {
		try {
			return regexPattern(source, ignoreCase);
		} catch (error) {
			return fail(at, causeOf(error).replace('error parsing regexp', 'wrong regex'));
		}
	};

	const context: QueryContext = {fail, regex};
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
				return byBytes(node.text, ignoresCase(node.text), shown.at(-1));
			case 'regex':
				shown.push(regex(node.pattern, node.at, node.ignoreCase));
				return byPattern(shown.at(-1)!);
			case 'field':
				if (node.operator === '=' && node.name !== 'level' && node.name !== 'source') {
					shown.push(...node.values.map(value => literalPattern(value.text)));
				}

				if (wanted && !node.operator.startsWith('!')) {
					fields.push(node.name);
				}

				return compileField(node, context);
		}
	};

	return new Query(compile(parseQuery(text), true), patterns, fields);
}

/** Text as a term, or as a value, that means exactly itself. */
export function quote(text: string): string {
	const plain = /^(?!\/.*\/i?$)[\w.@/][\w.@:/-]*$/.test(text) && !/^(?:and|or|not)$/i.test(text);
	return plain ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** Cheap terms go first, and spare the dear ones most rows. */
function costOf(node: Node): number {
	if (node.kind === 'field' && (node.name === 'level' || node.name === 'source')) {
		return 0;
	}

	return node.kind === 'text' ? 1 : 2;
}
