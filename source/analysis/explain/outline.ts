import {shortTypeOf} from '../../stats/groups/miner.ts';
import {spellValues} from './causes/describe.ts';
import type {Explanation, Finding, Interval, MessageChange} from './types.ts';

/** One line of an explanation, as the command and the screen both show it. Its text comes from logs: clean it. */
export type OutlineRow = {
	readonly kind: 'finding' | 'detail' | 'cause' | 'message' | 'note';
	readonly label: string;
	readonly text: string;
	/** Stands after the text, and matters more than its end. */
	readonly figures: string;
	readonly isError: boolean;
	/** The records that it speaks of. */
	readonly records: {readonly query: string; readonly span: Interval | undefined} | undefined;
};

const labels: Readonly<Record<MessageChange['change'], string>> = {
	new: 'new',
	more: 'more',
	gone: 'gone',
	before: 'just before',
};
const plain = {label: '', figures: '', isError: false, records: undefined};

export function outlineOf({findings, verdict, notes}: Explanation): OutlineRow[] {
	const note = (text: string): OutlineRow => ({...plain, kind: 'note', text});
	const claimsAny = findings.some(({causes, groups}) => causes.length + groups.length > 0);
	const closing = [
		...(claimsAny ? ['These things coincide; that does not show that one caused another.'] : []),
		...notes,
	];
	const opening: OutlineRow[] = verdict === undefined ? [] : [{...plain, kind: 'finding', text: verdict}];
	const parts = [opening, ...findings.map(rowsOf), closing.map(note)].filter(part => part.length > 0);
	return parts.flatMap((part, index) => (index === 0 ? part : [note(''), ...part]));
}

function rowsOf({kind, span, text, detail, query, causes, remark, groups}: Finding): OutlineRow[] {
	// Where traffic has stopped there is nothing to show, so the last records before it are shown.
	const shown = kind === 'drop' && span ? {from: 2 * span.from - span.to, to: span.to} : span;
	const narrowed = (terms: string): OutlineRow['records'] => ({
		query: [query && `(${query})`, terms].join(' ').trim(),
		span: shown,
	});
	return [
		{...plain, kind: 'finding', text, isError: kind === 'errors', records: {query, span: shown}},
		{...plain, kind: 'detail', text: detail},
		...causes.flatMap((cause): OutlineRow[] => {
			const aliases = spellValues(cause.also);
			const row: OutlineRow = {
				...plain,
				kind: 'cause',
				label: spellValues(cause.where),
				text: cause.text,
				records: narrowed(cause.query),
			};
			return aliases === ''
				? [row]
				: [row, {...plain, kind: 'message', label: 'same as', text: aliases, records: row.records}];
		}),
		...(remark === undefined ? [] : [{...plain, kind: 'detail', text: remark} as const]),
		...groups.map(
			(group): OutlineRow => ({
				kind: 'message',
				label: labels[group.change],
				text: group.exception
					? `${group.template} (${shortTypeOf(group.exception)})`
					: (group.example ?? group.template),
				figures: group.text,
				isError: group.level === 'error' || group.level === 'fatal',
				records: {query: group.query, span: group.span},
			}),
		),
	];
}
