import {noFilter} from '../model/filter.ts';
import type {Services} from '../services.ts';

/** Sets the filter as if it had been typed: it joins the history, and a wrong one stays open for editing. */
export function enterFilter(services: Services, text: string): void {
	services.ask({
		label: 'Filter:',
		text,
		history: 'query',
		submitAtOnce: true,
		submit: answer => services.setFilter({text: answer}),
	});
}

/** Replaces the whole filter, so that all sources and levels show, and keeps the selected record in view. */
export function filterAroundSelected(services: Services, text: string): void {
	services.live.select(services.selected().record!);
	services.setFilter(noFilter);
	enterFilter(services, text);
	services.open('live');
}
