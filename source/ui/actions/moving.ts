import {ALL_LEVELS, ERROR_LEVELS} from '../../records/levels.ts';
import type {Direction, View} from '../../store/walk.ts';
import {noFilter} from '../model/filter.ts';
import {type PaneName, panes} from '../model/layout.ts';
import type {Movable} from '../model/list-cursor.ts';
import type {Monitor} from '../model/monitor.ts';
import {RecordSheet} from '../sheets/detail.ts';
import type {Sheet} from '../sheets/types.ts';
import {focusedList, openDetail, selectedEntry} from './selected.ts';

const SIDEWAYS_STEP = 20;
const FURTHEST_COLUMN = 10_000;

export function movable({sheets, focus, levelChoice, timeline, top, live, errors}: Monitor): Movable {
	const byPane = {levels: levelChoice, timeline, top: top.choice, live, errors: errors.list ?? errors.choice};
	return sheets.at(-1)?.choice ?? byPane[focus];
}

export function focusOn(monitor: Monitor, pane: PaneName): void {
	monitor.sheets = [];
	monitor.focus = pane;
	if (pane === 'timeline' && !monitor.timeline.chosen) {
		monitor.timeline.toSpike();
	}
}

export function stepFocus(monitor: Monitor, direction: Direction): void {
	const shown = panes.filter(pane => pane !== 'top' || monitor.top.count > 0);
	focusOn(monitor, shown.at((shown.indexOf(monitor.focus) + direction) % shown.length)!);
}

export function toggleSheet(monitor: Monitor, sheet: Sheet): void {
	const others = monitor.sheets.filter(({name}) => name !== sheet.name);
	monitor.sheets = monitor.sheets.at(-1)?.name === sheet.name ? others : [...others, sheet];
}

export function canGoBack(monitor: Monitor): boolean {
	return wayBack(monitor) !== undefined;
}

export function back(monitor: Monitor): void {
	wayBack(monitor)?.();
}

/** Undoes the latest kind of narrowing first. */
function wayBack(monitor: Monitor): (() => unknown) | undefined {
	const {saving, sheets, focus, errors, timeline, search, filter} = monitor;
	const {text, levels, hidden} = filter.settings;
	const ways: [unknown, () => unknown][] = [
		[saving, () => Object.assign(saving!, {cancelled: true})],
		[sheets.length > 0, () => sheets.pop()],
		[focus === 'errors' && errors.opened, () => errors.closeGroup()],
		[focus === 'errors' && errors.period, () => errors.setPeriod(undefined)],
		[focus === 'timeline' && timeline.zoomed, () => timeline.unzoom()],
		[search, () => monitor.setSearch('')],
		[text !== '' || levels !== ALL_LEVELS || hidden.length > 0, () => monitor.setFilter(noFilter)],
		[monitor.zoomed, () => Object.assign(monitor, {zoomed: false})],
		[errors.opened ?? errors.period, () => errors.setPeriod(undefined)],
		[filter.active, () => monitor.setFilter({since: undefined, until: undefined})],
	];
	return ways.find(([applies]) => applies)?.[1];
}

export function togglePause(monitor: Monitor): void {
	if (monitor.live.following) {
		monitor.frozen = true;
		monitor.live.hold();
		monitor.errors.list?.hold();
	} else {
		follow(monitor);
	}
}

export function follow(monitor: Monitor): void {
	monitor.frozen = false;
	monitor.live.follow();
	monitor.errors.log.follow();
	monitor.errors.opened?.list.follow();
}

export function scrollSideways({display}: Monitor, direction: Direction): void {
	display.column = Math.min(FURTHEST_COLUMN, Math.max(0, display.column + direction * SIDEWAYS_STEP));
	display.wrap = false;
}

export function nextError(monitor: Monitor, direction: Direction): void {
	const {view} = monitor.filter;
	seekInLive(monitor, {...view, levels: view.levels & ERROR_LEVELS}, direction, 'errors');
}

export function nextMatch(monitor: Monitor, direction: Direction, inclusive = false): void {
	if (monitor.search) {
		seekInLive(monitor, monitor.search.view, direction, 'matches', inclusive);
	}
}

/** While following, the nearest one is the latest. Past either end it goes on from the other. */
function seekInLive(monitor: Monitor, view: View, wanted: Direction, what: string, inclusive = false): void {
	const {live, messages} = monitor;
	const direction = live.following ? -1 : wanted;
	const from = live.following ? undefined : live.selected;
	const wrapAround = (): void =>
		live.seek({
			view,
			from: undefined,
			direction,
			done([entry]) {
				const end = direction > 0 ? 'start' : 'end';
				messages.say(entry ? `No more ${what} this way: went on from the ${end}` : `No ${what}`);
				return entry && live.select(entry);
			},
		});
	focusOn(monitor, 'live');
	live.seek({view, from, direction, inclusive, done: ([entry]) => (entry ? live.select(entry) : wrapAround())});
}

export function toSpike(monitor: Monitor): void {
	monitor.timeline.unzoom();
	focusOn(monitor, 'timeline');
	monitor.timeline.toSpike();
}

export function zoomTimeline({timeline, messages}: Monitor, direction: Direction): void {
	if (!timeline.zoom(direction)) {
		messages.say(`The bars get no ${direction > 0 ? 'narrower here' : 'wider'}`);
	}
}

export function jumpToBar(monitor: Monitor): void {
	const {timeline, errors, live, filter} = monitor;
	const {chosen, chart} = timeline;
	if (!chosen || !chart) {
		return;
	}

	timeline.move(0);
	errors.setPeriod({start: chosen.start, width: chart.width});
	live.seek({
		view: {levels: filter.view.levels, selection: errors.period!.selection},
		from: undefined,
		direction: 1,
		done: ([first]) => live.select(first ?? {key: chosen.start, run: -1, offset: 0}, 0),
	});
	monitor.zoomed = false;
	focusOn(monitor, chosen.errors > 0 ? 'errors' : 'live');
}

export function openRecord(monitor: Monitor): void {
	const list = focusedList(monitor);
	const entry = list?.selected;
	if (list && entry) {
		list.hold();
		monitor.sheets.push(new RecordSheet(list, entry, (monitor.search ?? monitor.filter).query.patterns, monitor.look));
	}
}

export function stepRecord(monitor: Monitor, direction: Direction): void {
	openDetail(monitor)?.list.move(direction);
}

export function showInContext(monitor: Monitor): void {
	const entry = selectedEntry(monitor);
	if (entry) {
		monitor.live.select(entry);
		focusOn(monitor, 'live');
	}

	if (entry && monitor.filter.active) {
		monitor.setFilter({...noFilter, since: undefined, until: undefined});
	}
}
