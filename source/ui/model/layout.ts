import {clamp} from '../../support/numbers.ts';
import type {Size} from '../../terminal/terminal.ts';

/** In the order of their numbers, and of Tab. */
export const panes = ['levels', 'timeline', 'top', 'live', 'errors'] as const;
export type PaneName = (typeof panes)[number];

/** A pane's room, its title row included. */
export type Area = {readonly width: number; readonly height: number};
export type Layout = Readonly<Partial<Record<PaneName, Area>>>;

export type Needs = {
	/** The room between the header's rows and the footer. */
	readonly body: Area;
	/** Rows that a passing message takes from the lowest pane, so that nothing else moves. */
	readonly messageRows: number;
	readonly meters: number;
	readonly topLists: number;
	readonly focus: PaneName;
	readonly zoomed: boolean;
};

export const SMALLEST: Size = {columns: 60, rows: 15};
export const TOP_LIST_WIDTH = 30;
const LEAST_FOR_LISTS = 6;

export function layoutOf({body, messageRows, meters, topLists, focus, zoomed}: Needs): Layout {
	const {width, height} = body;
	const wanted = 1 + Math.max(meters, clamp(Math.floor(height / 7), 4, 8));
	const overview = height - wanted >= LEAST_FOR_LISTS ? wanted : 0;
	if (zoomed || (overview === 0 && focus !== 'live' && focus !== 'errors')) {
		return {[focus]: {width, height: height - messageRows}};
	}

	const errors = Math.max(3, Math.round((height - overview) * 0.36));
	return {
		...(overview > 0 && overviewOf({width, height: overview}, topLists, focus)),
		live: {width, height: height - overview - errors},
		errors: {width, height: errors - messageRows},
	};
}

function overviewOf({width, height}: Area, topLists: number, focus: PaneName): Layout {
	const levels = {width: clamp(Math.round(width * 0.26), 26, 46), height};
	const rest = width - levels.width;
	if (topLists === 0 || width < 76) {
		return {levels, [focus === 'top' ? 'top' : 'timeline']: {width: rest, height}};
	}

	const top = width < 110 ? 23 : TOP_LIST_WIDTH * Math.min(topLists, width < 155 ? 1 : width < 195 ? 2 : 3);
	return {levels, timeline: {width: rest - top, height}, top: {width: top, height}};
}
