import {askSave, copy} from '../actions/export.ts';
import {
	askField,
	askFilter,
	askSearch,
	filterByField,
	filterByRequest,
	filterByValue,
	toggleLevel,
	toggleSource,
} from '../actions/filtering.ts';
import {
	back,
	canGoBack,
	focusOn,
	follow,
	jumpToBar,
	movable,
	nextError,
	nextMatch,
	openRecord,
	scrollSideways,
	showInContext,
	stepFocus,
	stepRecord,
	togglePause,
	toggleSheet,
	toSpike,
	zoomTimeline,
} from '../actions/moving.ts';
import {panes} from '../model/layout.ts';
import {alertsSheet} from '../sheets/alerts.ts';
import {helpSheet} from '../sheets/help.ts';
import {Sources} from '../sheets/sources.ts';
import type {Binding, KeyContext, KeySection} from './types.ts';

const lists: KeyContext[] = ['live', 'log'];
const errorPane: KeyContext[] = ['groups', 'log'];
const inPanes: KeyContext[] = ['levels', 'timeline', 'top', 'live', ...errorPane];
const onRecord: KeyContext[] = [...lists, 'detail'];
const sideways = ['right', 'left', 'l', 'h'];

/** For keys listed in pairs: forward, then back. */
const direction = (index: number): 1 | -1 => (index % 2 === 0 ? 1 : -1);

const general: Binding[] = [
	{keys: ['q', 'f10', 'ctrl-c'], help: ['q F10 Ctrl-C', 'quit'], run: m => m.host.quit()},
	{keys: ['?', 'f1'], help: ['? F1', 'this help'], run: m => toggleSheet(m, helpSheet(keySections, m.look))},
	{
		keys: ['tab', 'shift-tab'],
		help: ['Tab Shift-Tab', 'next, previous pane'],
		footer: [0, 'Tab', 'pane'],
		footerIn: inPanes,
		run: (m, index) => stepFocus(m, direction(index)),
	},
	{
		keys: ['1', '2', '3', '4', '5'],
		help: ['1 to 5', 'go to that pane'],
		run: (m, index) => (panes[index] === 'top' && m.top.count === 0 ? askField(m) : focusOn(m, panes[index]!)),
	},
	{
		keys: ['z'],
		in: inPanes,
		help: ['z', 'zoom the pane to the whole screen'],
		footer: [60, 'z', 'zoom'],
		run: m => (m.zoomed = !m.zoomed),
	},
	{
		keys: ['s', '6'],
		help: ['s 6', 'sources and notices'],
		footer: [70, 's', 'sources'],
		footerIn: inPanes,
		run: m => toggleSheet(m, new Sources(m)),
	},
	{keys: ['a', '7'], help: ['a 7', 'alerts'], run: m => toggleSheet(m, alertsSheet(m))},
	{keys: ['escape'], when: m => m.sheets.length > 0 || m.zoomed, footer: [9.5, 'Esc', 'back'], run: back},
	{
		keys: ['escape'],
		when: m => canGoBack(m) && m.sheets.length === 0 && !m.zoomed,
		help: ['Esc', 'back, or clear'],
		footer: [35, 'Esc', 'back'],
		run: back,
	},
	{keys: ['ctrl-z'], help: ['Ctrl-Z', 'suspend'], run: m => m.host.suspend()},
	{keys: ['ctrl-l'], help: ['Ctrl-L', 'repaint'], run: m => m.host.repaint()},
];

const moving: Binding[] = [
	{
		keys: ['down', 'up', 'j', 'k'],
		help: ['Up Down j k', 'move'],
		footer: [5, 'j/k', 'scroll'],
		footerIn: ['help', 'alerts'],
		run: (m, index) => movable(m).move(direction(index)),
	},
	{
		keys: ['page-down', 'page-up'],
		help: ['PgUp PgDn', 'move by a page'],
		run: (m, index) => movable(m).page(direction(index)),
	},
	{keys: ['g', 'home'], help: ['g Home', 'to the start'], run: m => movable(m).move(Number.NEGATIVE_INFINITY)},
	{keys: ['G', 'end'], in: ['live'], when: m => !m.live.following, footer: [24, 'G', 'follow'], run: follow},
	{keys: ['G', 'end'], help: ['G End', 'to the end, and follow'], run: m => movable(m).move(Number.POSITIVE_INFINITY)},
	{
		keys: [' '],
		in: inPanes,
		when: m => m.live.following,
		footer: [24, 'Space', 'pause'],
		footerIn: ['live'],
		run: togglePause,
	},
	{keys: [' '], in: inPanes, help: ['Space', 'pause, resume; counting goes on'], run: togglePause},
	{
		keys: ['e', 'E'],
		in: inPanes,
		help: ['e E', 'next, previous error'],
		footer: [40, 'e', 'error'],
		footerIn: ['live'],
		run: (m, index) => nextError(m, direction(index)),
	},
	{
		keys: sideways,
		in: [...lists, 'groups'],
		help: ['Left Right h l', 'scroll sideways'],
		run: (m, index) => scrollSideways(m, direction(index)),
	},
	{
		keys: ['w'],
		in: inPanes,
		help: ['w', 'wrap long lines'],
		footer: [62, 'w', 'wrap'],
		footerIn: lists,
		run: m => (m.display.wrap = !m.display.wrap),
	},
	{keys: ['x'], in: inPanes, help: ['x', 'show lines exactly as written'], run: m => (m.display.raw = !m.display.raw)},
];

const finding: Binding[] = [
	{keys: ['/', 'f3'], help: ['/ F3', 'search'], footer: [20, '/', 'search'], footerIn: ['live'], run: askSearch},
	{
		keys: ['n', 'N'],
		in: inPanes,
		when: m => m.search !== undefined,
		help: ['n N', 'next, previous match'],
		footer: [8, 'n/N', 'match'],
		footerIn: ['live'],
		run: (m, index) => nextMatch(m, direction(index)),
	},
	{
		keys: ['f', 'f4'],
		help: ['f F4', 'filter'],
		footer: [21, 'f', 'filter'],
		footerIn: ['live', 'levels', 'top'],
		run: askFilter,
	},
	{
		keys: ['enter'],
		in: ['levels'],
		help: ['Enter', 'on a meter: hide or show that level'],
		footer: [10, 'Enter', 'hide or show'],
		run: toggleLevel,
	},
	{
		keys: ['enter', ' '],
		in: ['sources'],
		help: ['Enter', 'on a source: hide or show it'],
		footer: [10, 'Enter', 'hide or show'],
		run: toggleSource,
	},
	{
		keys: ['enter'],
		in: ['top'],
		help: ['Enter', 'on a top value: filter by it'],
		footer: [10, 'Enter', 'filter by it'],
		run: filterByValue,
	},
	{
		keys: sideways,
		in: ['top'],
		help: ['Left Right', 'in top values: another list'],
		footer: [11, 'h/l', 'list'],
		run: (m, index) => m.top.step(direction(index)),
	},
	{
		keys: ['T'],
		help: ['T', 'top values of any field'],
		footer: [45, 'T', 'top'],
		footerIn: ['top', 'detail'],
		run: askField,
	},
];

const timeline: Binding[] = [
	{
		keys: ['t'],
		help: ['t', 'to the spike: the bar with most errors'],
		footer: [15, 't', 'spike'],
		footerIn: ['live', 'levels'],
		run: toSpike,
	},
	{
		keys: sideways,
		in: ['timeline'],
		help: ['Left Right', 'choose a bar'],
		footer: [11, 'h/l', 'bar'],
		run: (m, index) => m.timeline.move(direction(index)),
	},
	{
		keys: ['+', '-', '=', '_'],
		in: ['timeline'],
		help: ['+ -', 'narrower, wider bars'],
		footer: [12, '+/-', 'scale'],
		run: (m, index) => zoomTimeline(m, direction(index)),
	},
	{
		keys: ['enter'],
		in: ['timeline'],
		help: ['Enter', 'jump there, and list its errors'],
		footer: [10, 'Enter', 'jump there'],
		run: jumpToBar,
	},
];

const errors: Binding[] = [
	{
		keys: ['enter'],
		in: ['groups'],
		help: ['Enter', "list the group's records"],
		footer: [10, 'Enter', 'records'],
		run: m => m.errors.openGroup(),
	},
	{
		keys: ['v'],
		in: inPanes,
		help: ['v', 'groups or the plain log'],
		footer: [30, 'v', 'log'],
		footerIn: ['groups'],
		run: m => m.errors.toggleView(),
	},
	{keys: ['v'], in: ['log'], footer: [30, 'v', 'groups'], run: m => m.errors.toggleView()},
	{
		keys: ['o'],
		in: inPanes,
		help: ['o', 'sort: new first, by recency, by count'],
		footer: [31, 'o', 'sort'],
		footerIn: ['groups'],
		run: m => m.errors.nextOrder(),
	},
	{
		keys: ['W'],
		in: inPanes,
		help: ['W', 'include warnings'],
		footer: [32, 'W', 'warnings'],
		footerIn: errorPane,
		run: m => m.errors.toggleWarnings(),
	},
];

const record: Binding[] = [
	{
		keys: ['enter'],
		in: lists,
		help: ['Enter', 'open it: fields, JSON, stack'],
		footer: [25, 'Enter', 'open'],
		run: openRecord,
	},
	{
		keys: ['r'],
		in: onRecord,
		help: ['r', 'all lines of its request'],
		footer: [9, 'r', 'request'],
		footerIn: ['detail'],
		run: filterByRequest,
	},
	{
		keys: ['enter'],
		in: ['detail'],
		help: ['Enter', 'on a field: filter by it'],
		footer: [10, 'Enter', 'filter by field'],
		run: filterByField,
	},
	{
		keys: ['c'],
		in: onRecord,
		help: ['c', 'show it among the lines around it'],
		footer: [28, 'c', 'context'],
		footerIn: ['log', 'detail'],
		run: showInContext,
	},
	{
		keys: sideways,
		in: ['detail'],
		help: ['Left Right', 'when open: previous, next record'],
		footer: [50, 'h/l', 'record'],
		run: (m, index) => stepRecord(m, direction(index)),
	},
	{keys: ['y'], help: ['y', 'copy it, also over SSH'], footer: [42, 'y', 'copy'], footerIn: onRecord, run: copy},
	{
		keys: ['S'],
		in: inPanes,
		help: ['S', 'save the filtered records to a file'],
		footer: [64, 'S', 'save'],
		footerIn: ['live'],
		run: askSave,
	},
];

/** Every key. Input, the help and the footer all come from here. The first binding that applies wins. */
export const keySections: readonly KeySection[] = [
	{title: 'Anywhere', bindings: general},
	{title: 'Moving', bindings: moving},
	{title: 'Finding', bindings: finding},
	{title: 'Timeline', bindings: timeline},
	{title: 'Errors', bindings: errors},
	{title: 'A record', bindings: record},
];
