import {formatCount, formatShare, plural} from '../../../support/numbers.ts';
import {type ScreenLine, span} from '../../../terminal/line.ts';
import type {Area} from '../../model/layout.ts';
import type {TimeRange} from '../../model/period.ts';
import {rangeText} from '../../rows/text.ts';
import type {Selected, Services} from '../../services.ts';
import type {Frame} from '../types.ts';
import {chartColumns} from './chart.ts';
import {type Chart, TimelineView} from './view.ts';

export type TimelineSnapshot = {
	readonly chart: Chart | undefined;
	/** The index of the chosen bar, or -1. */
	readonly chosen: number;
};

export class TimelineModel {
	readonly cursor: TimelineView;
	readonly #services: Services;

	constructor(services: Services) {
		this.#services = services;
		this.cursor = new TimelineView(services.theme.clock);
	}

	get status(): ScreenLine | undefined {
		const {theme, range} = this.#services;
		const {chosen} = this.cursor;
		if (!chosen || !range) {
			return undefined;
		}

		const {records, errors} = chosen;
		return [
			span(` ${theme.glyphs.up} ${rangeText(range, theme)}`, 'strong'),
			span(`  ${formatCount(records)} in all, `),
			span(`${plural(errors, 'error')} (${formatShare(errors, records)})`, errors > 0 ? 'error' : 'plain'),
		];
	}

	update({area, recount, settled}: Frame): void {
		const services = this.#services;
		if (recount) {
			this.cursor.refresh(services.filter.stats, chartColumns(area.width), settled);
		}

		const range = this.#chosenRange();
		if (range?.from !== services.range?.from || range?.to !== services.range?.to) {
			services.range = range;
		}
	}

	snapshot(_: Area, focused: boolean): TimelineSnapshot {
		const {chart, chosen} = this.cursor;
		const showsChoice = focused || this.#services.period !== undefined;
		return {chart, chosen: chart && chosen && showsChoice ? chart.bars.indexOf(chosen) : -1};
	}

	selected(): Selected {
		return {range: this.#services.range};
	}

	opened(): void {
		if (!this.cursor.chosen) {
			this.cursor.toSpike();
		}
	}

	back(): (() => void) | undefined {
		return this.cursor.zoomed ? () => this.cursor.unzoom() : undefined;
	}

	toSpike(): void {
		this.cursor.unzoom();
		this.#services.open('timeline');
		this.cursor.toSpike();
	}

	zoom(direction: 1 | -1): void {
		if (!this.cursor.zoom(direction)) {
			this.#services.say(`The bars get no ${direction > 0 ? 'narrower here' : 'wider'}`);
		}
	}

	jump(): void {
		const range = this.#chosenRange();
		if (range) {
			this.cursor.move(0);
			this.#services.jumpTo(range, this.cursor.chosen!.errors > 0);
		}
	}

	#chosenRange(): TimeRange | undefined {
		const {chosen, chart} = this.cursor;
		return chosen && chart && {from: chosen.start, to: chosen.start + chart.width};
	}
}
