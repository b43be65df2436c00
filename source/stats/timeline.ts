import {DAY, HOUR, MINUTE, SECOND} from '../support/duration.ts';

export type Bar = {readonly start: number; readonly records: number; readonly errors: number};

/** The widths a bar can have. */
export const barWidths: readonly number[] = [
	...[1, 2, 5, 10, 15, 30].map(count => count * SECOND),
	...[1, 2, 5, 10, 15, 30].map(count => count * MINUTE),
	...[1, 2, 3, 6, 12].map(count => count * HOUR),
	...[1, 2, 7, 30, 90, 365].map(count => count * DAY),
];

/** Counts at one resolution, in pages. Past its bound it drops its oldest page; coarser tiers still cover that time. */
type Tier = {
	readonly step: number;
	readonly mostPages: number;
	readonly pages: Map<number, Uint32Array>;
	/** Pages before this one have been dropped. */
	firstPage: number;
};

export type SavedTimeline = readonly Tier[];

const PAGE_STEPS = 1024;

/** Records and errors by log time: by the second for six days, by the minute for six months, then by quarter hour. */
export class Timeline {
	// Quarter hours, because every time zone is a whole number of them.
	readonly #tiers: Tier[] = [tier(SECOND, 512), tier(MINUTE, 256), tier(15 * MINUTE, 512)];

	add(time: number, records: number, errors: number): void {
		for (const tier of this.#tiers) {
			const step = Math.floor(time / tier.step);
			const number = Math.floor(step / PAGE_STEPS);
			const page = pageOf(tier, number);
			if (page) {
				page[(step - number * PAGE_STEPS) * 2]! += records;
				page[(step - number * PAGE_STEPS) * 2 + 1]! += errors;
			}
		}
	}

	/** Whether bars of this width can be told apart from `start` on. */
	covers(start: number, width: number): boolean {
		const {firstPage, step} = this.#tierFor(width);
		return start >= firstPage * PAGE_STEPS * step;
	}

	bars(start: number, width: number, count: number): Bar[] {
		const {step, pages} = this.#tierFor(width);
		const bars = Array.from({length: count}, (_, index) => ({start: start + index * width, records: 0, errors: 0}));
		for (const [number, page] of pages) {
			const pageStart = number * PAGE_STEPS * step;
			const first = Math.max(0, Math.ceil((start - pageStart) / step));
			const last = Math.min(PAGE_STEPS, Math.ceil((start + count * width - pageStart) / step));
			for (let index = first; index < last; index++) {
				const bar = bars[Math.floor((pageStart + index * step - start) / width)]!;
				bar.records += page[index * 2]!;
				bar.errors += page[index * 2 + 1]!;
			}
		}

		return bars;
	}

	save(): SavedTimeline {
		return this.#tiers;
	}

	merge(saved: SavedTimeline): void {
		for (const [index, tier] of this.#tiers.entries()) {
			tier.firstPage = Math.max(tier.firstPage, saved[index]!.firstPage);
			for (const [number, counts] of saved[index]!.pages) {
				addCounts(pageOf(tier, number), counts);
			}
		}
	}

	#tierFor(width: number): Tier {
		return this.#tiers.findLast(({step}) => width % step === 0)!;
	}
}

/** The narrowest width at which `count` bars, aligned on round times, reach from `first` to `last`. */
export function fittingWidth(first: number, last: number, count: number): number {
	return barWidths.find(width => (last - first) / width <= count - 1) ?? barWidths.at(-1)!;
}

/** The start of the bar that holds `time`, round in a zone that is `offset` east of UTC. */
export function barStart(time: number, width: number, offset: number): number {
	return Math.floor((time + offset) / width) * width - offset;
}

function addCounts(page: Uint32Array | undefined, counts: Uint32Array): void {
	for (let place = 0; page && place < counts.length; place++) {
		page[place]! += counts[place]!;
	}
}

function tier(step: number, mostPages: number): Tier {
	return {step, mostPages, pages: new Map(), firstPage: Number.NEGATIVE_INFINITY};
}

function pageOf(tier: Tier, number: number): Uint32Array | undefined {
	const page = tier.pages.get(number);
	if (page || number < tier.firstPage) {
		return page;
	}

	tier.pages.set(number, new Uint32Array(PAGE_STEPS * 2));
	if (tier.pages.size > tier.mostPages) {
		const oldest = Math.min(...tier.pages.keys());
		tier.pages.delete(oldest);
		tier.firstPage = Math.max(tier.firstPage, oldest + 1);
	}

	return tier.pages.get(number);
}
