import {quote} from '../../query/exact.ts';
import {isoTime} from '../../records/json.ts';
import {startOf} from '../../support/clean.ts';
import {codeBlock, inlineCode} from '../../support/markdown.ts';
import {commandLine} from '../../support/shell.ts';
import {firstLine} from '../rows/record-text.ts';
import type {Mark} from '../saved/marks.ts';
import type {Workspace} from '../workspace.ts';

const LONGEST_PHRASE = 120;

/** The investigation as Markdown: the findings, the marks, and the table if it is open. */
export async function writeUp(workspace: Workspace, signal: AbortSignal): Promise<string> {
	const {focus, marks, theme, totals, filter} = workspace;
	const {wide} = focus.state;
	marks.saved.reload();
	const findings = await focus.named('explain').model.markdown?.(signal);
	const table = await wide?.model.markdown?.(signal);
	const facts = [
		`- Written: ${theme.clock.full(Date.now())}`,
		`- Times are in ${theme.zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone}`,
		totals.first <= totals.last &&
			`- Records from ${theme.clock.full(totals.first)} to ${theme.clock.full(totals.last)}`,
		filter.settings.text && `- Filter: ${inlineCode(filter.settings.text)}`,
	];
	const sections = [
		'# Investigation',
		facts.filter(Boolean).join('\n'),
		codeBlock(commandLine(['logvisor', ...workspace.sourceWords]), 'sh'),
		findings && `## Findings\n\n${findings.trim()}`,
		marks.own.length > 0 && '## Marks',
		...marks.own.map(mark => markSection(mark, workspace)),
		table && `## Table\n\n${table.trim()}`,
	];
	return `${sections.filter(Boolean).join('\n\n')}\n`;
}

function markSection(mark: Mark, {theme, sourceWords}: Workspace): string {
	const {time, source, text, note} = mark;
	const heading = [time === null ? 'No time' : theme.clock.exact(time), source ? inlineCode(source) : 'finding'];
	const parts = [
		`### ${heading.join(' ')}`,
		// A note often quotes the log, so it stays text as well.
		note && `Note: ${inlineCode(note)}`,
		codeBlock(text),
		codeBlock(commandLine(['logvisor', 'print', ...selectingWords(mark), ...sourceWords]), 'sh'),
	];
	return parts.filter(Boolean).join('\n\n');
}

function selectingWords({time, text, finding}: Mark): string[] {
	if (finding) {
		const {query, range} = finding;
		const times = range ? ['--since', isoTime(range.from)!, '--until', isoTime(range.to - 1)!] : [];
		return query === '' ? times : [...times, `--filter=${query}`];
	}

	// A query cannot hold control characters, and a time may have digits beyond the millisecond.
	const [phrase = ''] = firstLine(text)
		.split(/\p{Cc}/u)
		.sort((a, b) => b.length - a.length);
	const times = time === null ? [] : ['--since', isoTime(Math.floor(time))!, '--until', isoTime(Math.floor(time) + 1)!];
	return [...times, `--filter=${quote(startOf(phrase, LONGEST_PHRASE))}`];
}
