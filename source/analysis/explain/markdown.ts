import {isoTime} from '../../records/json.ts';
import {groupedBy} from '../../support/grouped.ts';
import {codeBlock, inlineCode} from '../../support/markdown.ts';
import {commandLine} from '../../support/shell.ts';
import type {OutlineRow} from './outline.ts';

/**
 * The findings for a ticket or a chat, each with a command that prints its records. `sourceWords` are that command's
 * sources and the flags that say how to read them, and `filter` is the query within which the findings hold.
 */
export function markdownOf(outline: readonly OutlineRow[], sourceWords: readonly string[], filter = ''): string {
	const rows = outline.filter(({text}) => text !== '');
	const sections = [...groupedBy(rows, ({finding}) => finding)].map(([finding, own]) =>
		finding ? sectionOf(own, sourceWords, filter) : own.map(({text}) => prose(text)).join('\n\n'),
	);
	return `${sections.join('\n\n')}\n`;
}

function sectionOf([headline, ...rows]: readonly OutlineRow[], sourceWords: readonly string[], filter: string): string {
	const {query, span} = headline!.records!;
	const terms = [filter, query].filter(Boolean);
	const words = ['logvisor', 'print'];
	if (span) {
		words.push('--since', isoTime(span.from)!, '--until', isoTime(span.to - 1)!);
	}

	if (terms.length > 0) {
		words.push(`--filter=${terms.length > 1 ? terms.map(term => `(${term})`).join(' ') : terms[0]}`);
	}

	const items = rows.map(itemOf).join('\n');
	return [`### ${prose(headline!.text)}`, items, codeBlock(commandLine([...words, ...sourceWords]), 'sh')].join('\n\n');
}

function itemOf({kind, label, source, text, figures}: OutlineRow): string {
	if (kind === 'detail') {
		return `- ${prose(text)}`;
	}

	const parts = [
		`**${label || 'and'}**`,
		source && inlineCode(source),
		inlineCode(text),
		figures && `(${prose(figures)})`,
	];
	return `- ${parts.filter(Boolean).join(' ')}`;
}

/** Our own sentence, which may quote a log. Any word that is not plain is set as code. */
function prose(text: string): string {
	const isPlain = (word: string): boolean => /^[~(]?(?:[a-z'-]*|\d[\d.,:]*[a-z\d%]*)[,.:;)]*$/i.test(word);
	return text
		.split(' ')
		.map(word => (isPlain(word) ? word : inlineCode(word)))
		.join(' ');
}
