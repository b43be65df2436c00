import path from 'node:path';
import {decodeText} from '../formats/text.ts';
import type {Batch} from '../records/batch.ts';
import {levelOfName, levels, NONE} from '../records/levels.ts';
import {fieldOf} from './fields.ts';
import {allOf, anyOf, byBytes, byRow, type Narrow, noneOf} from './narrow.ts';
import type {Operator, Term, Value} from './parse.ts';
import {ignoresCase, matchesGlob, type Pattern} from './patterns.ts';

export type QueryContext = {
	fail(at: number, reason: string): never;
	regex(source: string, at: number): Pattern;
};

type FieldTerm = Extract<Term, {kind: 'field'}>;
type Test = (value: string) => boolean;

const orders: Partial<Record<Operator, (a: number, b: number) => boolean>> = {
	'>': (a, b) => a > b,
	'>=': (a, b) => a >= b,
	'<': (a, b) => a < b,
	'<=': (a, b) => a <= b,
};

/** `name`, an operator and values. A record without the field matches only `!=` and `!~`. */
export function compileField(term: FieldTerm, context: QueryContext): Narrow {
	const {name, operator, values} = term;
	if (operator === '!=' || operator === '!~') {
		return noneOf([compileField({...term, operator: operator === '!=' ? '=' : '~'}, context)]);
	}

	if (name === 'level') {
		const wanted = levelsOf(term, context);
		return byRow((batch, index) => wanted[batch.rows.level[index]!]!);
	}

	const tests = values.map(value => testOf(name, operator, value, context));
	const test: Test = value => tests.some(one => one(value));
	if (name === 'source') {
		return (batch, mask) => {
			if (!test(batch.source) && !test(path.basename(batch.source))) {
				mask.fill(0);
			}
		};
	}

	const exact = byRow((batch, index) => {
		const value = valueAt(batch, index, name);
		return value !== undefined && test(value);
	});
	if (name === 'status') {
		return byStatus(test, exact);
	}

	// Most rows do not hold the value at all, and need no decoding.
	const searchable = operator === '=' && name !== 'message' && name !== 'msg';
	return searchable ? allOf([anyOf(values.map(value => byBytes(longestPart(value), true))), exact]) : exact;
}

/** A field's value in a row, read from the scan where it can be. */
export function valueAt(batch: Batch, index: number, name: string): string | undefined {
	const {rows} = batch;
	if (name === 'source') {
		return batch.source;
	}

	if (name === 'level') {
		return levels[rows.level[index]!];
	}

	if (rows.status[index] !== 0 && (name === 'client' || name === 'path')) {
		const start = (name === 'client' ? rows.clientStart : rows.pathStart)[index]!;
		const end = (name === 'client' ? rows.clientEnd : rows.pathEnd)[index]!;
		if (start >= 0 && end > start) {
			return decodeText(batch.bytes, start, end);
		}
	}

	return fieldOf(batch.record(index), name);
}

function byStatus(test: Test, exact: Narrow): Narrow {
	const wanted = Array.from({length: 1000}, (_, status) => test(String(status)));
	const web = byRow((batch, index) => batch.rows.status[index] !== 0 && wanted[batch.rows.status[index]!]!);
	const notWeb = byRow((batch, index) => batch.rows.status[index] === 0);
	// Any other record has a status only where it spells the name.
	return anyOf([web, allOf([notWeb, byBytes('status', false), exact])]);
}

function levelsOf({operator, values}: FieldTerm, context: QueryContext): boolean[] {
	if (operator === '~') {
		const pattern = context.regex(values[0]!.text, values[0]!.at);
		return levels.map(level => pattern.test(level));
	}

	const ranks = values.map(({text, at}) => {
		const rank = text.toLowerCase() === 'none' ? NONE : levelOfName(text);
		return rank ?? context.fail(at, `"${text}" is no level; use ${levels.join(', ')}`);
	});
	const order = orders[operator];
	// A lower index is more severe, and a record with no level is neither above nor below any.
	return levels.map((_, rank) => (order ? rank !== NONE && order(ranks[0]!, rank) : ranks.includes(rank)));
}

function testOf(name: string, operator: Operator, value: Value, context: QueryContext): Test {
	if (operator === '~') {
		return context.regex(value.text, value.at).test;
	}

	const order = orders[operator];
	if (order) {
		const bound = Number(value.text);
		return Number.isNaN(bound) || value.text === ''
			? context.fail(value.at, `${operator} needs a number, except after "level"`)
			: text => order(Number.parseFloat(text), bound);
	}

	const text = name === 'status' ? value.text.replace(/^(\d)xx$/i, '$1*') : value.text;
	const parts = value.quoted ? [text] : text.split('*');
	return ignoresCase(text)
		? subject => matchesGlob(parts, subject.toLowerCase())
		: subject => matchesGlob(parts, subject);
}

function longestPart({text, quoted}: Value): string {
	// Quotes and backslashes are often escaped in the log, so they are not searched for.
	return text.split(quoted ? /["\\]/ : /["\\*]/).reduce((a, b) => (b.length > a.length ? b : a));
}
