import path from 'node:path';
import {type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument} from 'yaml';
import {cleanLine} from '../support/clean.ts';
import {causeOf, UsageError} from '../support/errors.ts';
import {keyOf, type Problem, problemsOf} from '../support/schema/problems.ts';
import {parseOptions} from '../support/schema/values.ts';
import {redact} from '../support/secrets.ts';
import {expand} from './environment.ts';
import type {Config} from './load.ts';
import {settingsSchema} from './schema.ts';
import {configText} from './text.ts';

const MOST_PROBLEMS_SHOWN = 20;

/** Reads YAML, and so JSON too. A `UsageError` lists what is wrong, as `file:line: key: cause`. */
export async function parseConfig(bytes: Buffer, file: string): Promise<Config> {
	const text = configText(bytes);
	const lineCounter = new LineCounter();
	const document = parseDocument(text, {lineCounter, prettyErrors: false, merge: true, logLevel: 'error'});
	const wrong = (offset: number, cause: string): string =>
		cleanLine(redact(`${file}:${lineCounter.linePos(offset).line || 1}: ${cause}`));

	const [syntax] = [...document.errors, ...document.warnings];
	if (syntax) {
		const [offset] = syntax.pos;
		const hint = syntaxHint(text, offset);
		const cause = syntax.code === 'MULTIPLE_DOCS' ? 'more than one document' : withoutQuotation(syntax.message);
		throw new UsageError(wrong(offset, `not valid YAML or JSON: ${cause}${hint}`));
	}

	const problems: Problem[] = [];
	let data: unknown;
	try {
		data = expand(document.toJS() ?? {}, [], problems);
	} catch (error) {
		throw new UsageError(
			wrong(0, error instanceof RangeError ? 'an alias contains itself' : withoutQuotation(causeOf(error))),
		);
	}

	if (problems.length === 0) {
		const result = await settingsSchema(path.dirname(file)).safeParseAsync(data, parseOptions);
		if (result.success) {
			return {...result.data, file};
		}

		problems.push(...problemsOf(result.error));
	}

	const lines = problems
		.map(problem => ({...problem, offset: offsetOf(document, problem.path)}))
		.sort((a, b) => a.offset - b.offset)
		.map(({offset, path, cause}) =>
			wrong(offset, `${keyOf(path) || 'the configuration'}: ${cause}${quotingHint(document, path, cause)}`),
		);
	const more = lines.length > MOST_PROBLEMS_SHOWN ? [`and ${lines.length - MOST_PROBLEMS_SHOWN} more`] : [];
	throw new UsageError([...lines.slice(0, MOST_PROBLEMS_SHOWN), ...more].join('\n'));
}

function syntaxHint(text: string, offset: number): string {
	if (/^(?:```|~~~)/m.test(text)) {
		return '; remove the Markdown fence (```) and all that lies outside it';
	}

	return text.startsWith('${', offset - 1) ? `; inside { } or [ ], put "\${NAME}" in quotes` : '';
}

/** The parser ends some messages with the text that it met, which may be a password. */
function withoutQuotation(message: string): string {
	return message.replace(/: \S.*/s, '');
}

/** Where the key is written, or else the nearest thing around it that is. */
function offsetOf(document: Document, keys: readonly PropertyKey[]): number {
	let node: unknown = document.contents;
	let offset = 0;
	for (const key of keys) {
		const pair = isMap(node) ? node.items.find(item => isScalar(item.key) && `${item.key.value}` === key) : undefined;
		node = isSeq(node) ? node.items[key as number] : pair?.value;
		const written = pair?.key ?? node;
		offset = (isNode(written) ? written.range?.[0] : undefined) ?? offset;
	}

	return offset;
}

/** In `{when: level=error,fatal}` the comma ends the value, and what follows becomes a key without one. */
function quotingHint(document: Document, path: readonly PropertyKey[], cause: string): string {
	const isBare = cause.startsWith('unknown key') && document.hasIn(path) && !document.getIn(path, true);
	return isBare ? '; inside { }, a value with a comma needs quotes' : '';
}
