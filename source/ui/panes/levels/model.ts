import {INFO, type Level, levels} from '../../../records/levels.ts';
import type {Area} from '../../model/layout.ts';
import {ListCursor} from '../../model/list-cursor.ts';
import type {Services} from '../../services.ts';

export type Meter = {readonly level: Level; readonly count: number; readonly hidden: boolean};
export type LevelsSnapshot = {readonly meters: readonly Meter[]; readonly top: number; readonly selected: number};

export class Levels {
	readonly cursor = new ListCursor();
	readonly #services: Services;

	constructor(services: Services) {
		this.#services = services;
	}

	/** The levels that have a meter: those from fatal to info, and any other that a record has. */
	get shown(): number[] {
		return [...levels.keys()].filter(level => level <= INFO || this.#services.totals.levels[level]! > 0);
	}

	snapshot(area: Area): LevelsSnapshot {
		const {filter} = this.#services;
		const meters = this.shown.map(level => ({
			level: levels[level]!,
			count: filter.levelCounts[level]!,
			hidden: !filter.shows(level),
		}));
		this.cursor.fit(meters.length, area.height - 1);
		return {meters, top: this.cursor.top, selected: this.cursor.index};
	}

	toggle(): void {
		const level = this.shown[this.cursor.index]!;
		this.#services.setFilter({levels: this.#services.filter.settings.levels ^ (1 << level)});
	}
}
