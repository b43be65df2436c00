import {levels} from '../../records/levels.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {type ScreenLine, type Span, span, spread} from '../../terminal/line.ts';
import type {Monitor} from '../model/monitor.ts';

type Banner = {readonly badge: Span; readonly text: string; readonly right: ScreenLine};

/** The rows under the header. Each stays for as long as what it says is true. */
export function banners(monitor: Monitor): ScreenLine[] {
	return [faults, firing, undelivered, filter, search]
		.map(banner => banner(monitor))
		.filter(banner => banner !== undefined)
		.map(({badge, text, right}) =>
			spread(
				[span(' '), badge, span(` ${text}`)],
				[span('  '), ...right],
				monitor.size.columns - 1,
				monitor.look.glyphs,
			),
		);
}

export function percent(progress: number): string {
	return `${Math.floor(progress * 100)}%`;
}

function faults({engine, labels}: Monitor): Banner | undefined {
	const [first, ...others] = engine.channels.filter(({state}) => ['failed', 'retrying', 'waiting'].includes(state));
	return (
		first && {
			badge: span(` ${first.state.toUpperCase()} `, first.state === 'waiting' ? 'badge' : 'alarm'),
			text: `${labels.current.names.get(first.name) ?? first.name}${first.cause ? `: ${first.cause}` : ''}`,
			right: more(others.length, 's', 'sources'),
		}
	);
}

function firing({alerts}: Monitor): Banner | undefined {
	const [first, ...others] = alerts?.().firing ?? [];
	return (
		first && {
			badge: span(' ALERT ', 'alarm'),
			text: `${first.rule}: ${first.text}`,
			right: more(others.length, 'a', 'alerts'),
		}
	);
}

function undelivered({alerts}: Monitor): Banner | undefined {
	const [first, ...others] = alerts?.().failures ?? [];
	return (
		first && {
			badge: span(' UNDELIVERED ', 'alarm'),
			text: `${first.subscriber}: ${first.cause}`,
			right: more(others.length, 'a', 'alerts'),
		}
	);
}

function filter({filter, records, look, search}: Monitor): Banner | undefined {
	const {text, hidden, since, until} = filter.settings;
	const hiddenLevels = levels.filter((_, level) => !filter.shows(level));
	const parts = [
		text,
		hiddenLevels.length > 0 && `without ${hiddenLevels.join(', ')}`,
		hidden.length > 0 && `${plural(hidden.length, 'source')} hidden`,
		since !== undefined && `since ${look.clock.full(since)}`,
		until !== undefined && `until ${look.clock.full(until)}`,
	];
	const count = span(`${formatCount(filter.matched)} of ${formatCount(records.stats.records)}`, 'strong');
	return filter.active
		? {
				badge: span(' FILTER ', 'badge'),
				text: parts.filter(Boolean).join(` ${look.glyphs.dot} `),
				right: [count, ...progressOrHint(filter.progress, search ? '' : 'Esc clears')],
			}
		: undefined;
}

function search({search}: Monitor): Banner | undefined {
	const count = search?.selection.count ?? 0;
	return (
		search && {
			badge: span(' SEARCH ', 'badge'),
			text: search.text,
			right: [
				span(`${formatCount(count)} ${count === 1 ? 'match' : 'matches'}`, 'strong'),
				...progressOrHint(search.selection.progress, 'Esc clears'),
			],
		}
	);
}

function progressOrHint(progress: number, hint: string): ScreenLine {
	return progress < 1
		? [span(` so far, ${percent(progress)}`), span('  Esc cancels', 'faint')]
		: [span(hint && `  ${hint}`, 'faint')];
}

function more(count: number, key: string, view: string): ScreenLine {
	return [span(count > 0 ? `and ${formatCount(count)} more  ` : ''), span(key, 'title'), span(` ${view}`, 'faint')];
}
