import {quote} from '../../query/index.ts';
import {VALUE_LIMIT} from '../../stats/top-values.ts';
import {noFilter} from '../model/filter.ts';
import type {Monitor} from '../model/monitor.ts';
import {Prompt} from '../model/prompt.ts';
import {requestIdOf} from '../model/request-id.ts';
import {Sources} from '../sheets/sources.ts';
import {focusOn, nextMatch} from './moving.ts';
import {openDetail, selectedEntry} from './selected.ts';

const EXAMPLES = 'timeout   "two words"   /regex/   level>=warn   status>=500';

export function askFilter(monitor: Monitor): void {
	const {text} = monitor.filter.settings;
	monitor.prompt = new Prompt({
		label: 'Filter:',
		text: text && `${text} `,
		hint: EXAMPLES,
		history: monitor.histories.query,
		submit(answer) {
			monitor.setFilter({text: answer.trim() && answer.trimEnd()});
			monitor.sheets = [];
		},
	});
}

export function askSearch(monitor: Monitor): void {
	monitor.prompt = new Prompt({
		label: 'Search:',
		hint: EXAMPLES,
		history: monitor.histories.query,
		submit(answer) {
			monitor.setSearch(answer);
			nextMatch(monitor, 1, true);
		},
	});
}

/** Counts the values of a field: the selected one, or else one that is asked for. */
export function askField(monitor: Monitor): void {
	const show = (field: string): void => {
		if (field !== '') {
			monitor.top.ask(field);
			focusOn(monitor, 'top');
		}
	};

	const field = openDetail(monitor)?.field;
	const hint = ['source', ...Object.keys(monitor.live.selected?.record.fields ?? {}).slice(0, 20)].join('  ');
	if (field) {
		show(field[0]);
	} else {
		monitor.prompt = new Prompt({
			label: 'Top values of:',
			hint,
			history: monitor.histories.field,
			submit: text => show(text.trim()),
		});
	}
}

export function toggleLevel(monitor: Monitor): void {
	monitor.setFilter({levels: monitor.filter.settings.levels ^ (1 << monitor.meters[monitor.levelChoice.index]!)});
}

export function toggleSource(monitor: Monitor): void {
	const sheet = monitor.sheets.at(-1);
	const name = sheet instanceof Sources ? sheet.channel?.name : undefined;
	const {hidden} = monitor.filter.settings;
	if (name !== undefined) {
		monitor.setFilter({hidden: hidden.includes(name) ? hidden.filter(other => other !== name) : [...hidden, name]});
	}
}

/** Top values are those of the filtered records, so the filter narrows further. */
export function filterByValue(monitor: Monitor): void {
	const {current, choice} = monitor.top;
	const value = current?.values[choice.index]?.value;
	if (current && value !== undefined) {
		const {text} = monitor.filter.settings;
		const term = termFor(current.field, value);
		const kept = /\bor\b/i.test(text) ? `(${text})` : text;
		setFilterText(monitor, text.endsWith(term) ? text : `${kept} ${term}`.trim());
	}
}

export function filterByField(monitor: Monitor): void {
	const field = openDetail(monitor)?.field;
	if (field) {
		filterAround(monitor, termFor(...field));
	} else {
		monitor.messages.say('Move to a field first');
	}
}

export function filterByRequest(monitor: Monitor): void {
	const entry = selectedEntry(monitor);
	const found = entry && requestIdOf(entry.record);
	if (found) {
		filterAround(monitor, termForId(found.id, found.field));
	} else {
		monitor.messages.say('This record has no request id. Open it, and press Enter on a field to filter by that.');
	}
}

/** Replaces the whole filter, so that all sources and levels show, and keeps the selected record in view. */
function filterAround(monitor: Monitor, text: string): void {
	monitor.live.select(selectedEntry(monitor)!);
	monitor.setFilter(noFilter);
	setFilterText(monitor, text);
	focusOn(monitor, 'live');
}

function setFilterText(monitor: Monitor, text: string): void {
	const prompt = new Prompt({
		label: 'Filter:',
		text,
		history: monitor.histories.query,
		submit: () => monitor.setFilter({text}),
	});
	prompt.press('enter');
	monitor.prompt = prompt.closed ? undefined : prompt;
}

/** A name that the language cannot spell, or a value that may have been cut, is looked for as text. */
function termFor(name: string, value: string): string {
	const whole = Buffer.byteLength(value) < VALUE_LIMIT && !value.includes('\n');
	const start = value.slice(0, VALUE_LIMIT / 4).split('\n', 1)[0]!;
	return whole && /^[A-Za-z_@][\w.@-]*$/.test(name) ? `${name}=${quote(value)}` : quote(start);
}

/** As text where it can be, since each source may keep the id under another name, or only in its message. */
function termForId(id: string, field: string | undefined): string {
	if (id.length >= 16 && !/\D\d{1,6}$/.test(id.replace(/[\da-f-]{16,}$/i, ''))) {
		return quote(id.slice(0, VALUE_LIMIT));
	}

	// A short or counted id is also the start of others, and a small number turns up anywhere.
	const isWord = /^\w[\w-]*\w$/.test(id) && !/^\d{1,5}$/.test(id);
	return isWord || field === undefined ? `/\\b${id}\\b/` : termFor(field, id);
}
