import {wayBack} from '../actions/back.ts';
import {askSavePane, askSaveRecords, askWriteUp, copy} from '../actions/export.ts';
import {askExtraction} from '../actions/extracting.ts';
import {askFilter, askSearch, filterByRequest, showInContext} from '../actions/filtering.ts';
import {askTime} from '../actions/go-to-time.ts';
import {askFilterName, markSelected} from '../actions/marking.ts';
import {follow, nextError, nextMatch, togglePause} from '../actions/moving.ts';
import {askPins} from '../actions/pins.ts';
import type {Movable} from '../model/list-cursor.ts';
import type {Workspace} from '../workspace.ts';
import {type Binding, directionOf, SIDEWAYS_KEYS} from './types.ts';

type Bindings = readonly Binding<Workspace>[];

const cursorOf = ({focus}: Workspace): Movable | undefined => focus.active.model.cursor;
const isOnRecord = (workspace: Workspace): boolean => workspace.selected().record !== undefined;
const isInLive = (workspace: Workspace): boolean => cursorOf(workspace) === workspace.live;

function toggleMouse(workspace: Workspace): void {
	workspace.usesMouse = !workspace.usesMouse;
	workspace.host.setMouse(workspace.usesMouse);
	workspace.say(workspace.usesMouse ? 'The mouse is on' : 'The mouse is off, so you can select text. m turns it on.');
}

const general: Bindings = [
	{keys: ['q', 'f10', 'ctrl-c'], help: 'quit', run: ({host}) => host.quit()},
	{
		keys: ['tab', 'shift-tab'],
		help: 'next, previous pane',
		footer: 'pane',
		run: ({focus}, index) => focus.step(directionOf(index)),
	},
	{
		keys: ['z'],
		scope: 'panes',
		help: 'zoom the pane to the whole screen',
		footer: 'zoom',
		run: ({focus}) => focus.zoom(!focus.state.zoomed),
	},
	{
		keys: ['escape'],
		when: workspace => wayBack(workspace) !== undefined,
		help: 'back, or clear',
		footer: 'back',
		run: workspace => wayBack(workspace)?.(),
	},
	{keys: ['m'], help: 'mouse off, to select text; and on again', run: toggleMouse},
	{keys: ['ctrl-z'], help: 'suspend', run: ({host}) => host.suspend()},
	{keys: ['ctrl-l'], help: 'repaint', run: ({host}) => host.repaint()},
];

const moving: Bindings = [
	{
		keys: ['down', 'up', 'j', 'k'],
		help: ['Up Down j k', 'move'],
		footer: ['j/k', 'scroll'],
		run: (workspace, index) => cursorOf(workspace)?.move(directionOf(index)),
	},
	{
		keys: ['page-down', 'page-up', 'ctrl-f', 'ctrl-b'],
		help: ['PgDn PgUp', 'move by a page; also Ctrl-F, Ctrl-B'],
		run: (workspace, index) => cursorOf(workspace)?.page(directionOf(index)),
	},
	{
		keys: ['ctrl-d', 'ctrl-u'],
		help: 'move by half a page',
		run: (workspace, index) => cursorOf(workspace)?.page(directionOf(index), 0.5),
	},
	{keys: [':'], help: 'go to a time, such as 03:12 or -15m', footer: 'time', run: askTime},
	{keys: ['g', 'home'], help: 'to the start', run: workspace => cursorOf(workspace)?.move(Number.NEGATIVE_INFINITY)},
	{
		keys: ['G', 'end'],
		when: workspace => isInLive(workspace) && !workspace.live.following,
		footer: 'follow',
		run: follow,
	},
	{
		keys: ['G', 'end'],
		help: 'to the end; in the live pane, follow',
		run: workspace => cursorOf(workspace)?.move(Number.POSITIVE_INFINITY),
	},
	{keys: [' '], scope: 'panes', when: ({live}) => live.following, footer: 'pause', run: togglePause},
	{keys: [' '], scope: 'panes', help: 'pause, resume; counting goes on', run: togglePause},
	{
		keys: ['e', 'E'],
		scope: 'panes',
		help: 'next, previous error',
		footer: 'error',
		run: (workspace, index) => nextError(workspace, directionOf(index)),
	},
	{
		keys: SIDEWAYS_KEYS,
		when: ({focus}) => focus.active.descriptor.layout.place === 'records',
		help: ['Left Right h l', 'scroll sideways'],
		run: ({display}, index) => display.scrollSideways(directionOf(index)),
	},
	{
		keys: ['w'],
		scope: 'panes',
		help: 'wrap long lines',
		footer: 'wrap',
		run: ({display}) => (display.wrap = !display.wrap),
	},
	{keys: ['p'], help: 'pin a field as a column', footer: 'pin', run: askPins},
	{
		keys: ['x'],
		scope: 'panes',
		help: 'show lines exactly as written',
		run: ({display}) => (display.raw = !display.raw),
	},
];

const finding: Bindings = [
	{keys: ['/', 'f3'], help: 'search', footer: 'search', run: askSearch},
	{
		keys: ['n', 'N'],
		scope: 'panes',
		when: ({search}) => search !== undefined,
		help: 'next, previous match',
		footer: ['n/N', 'match'],
		run: (workspace, index) => nextMatch(workspace, directionOf(index)),
	},
	{keys: ['f', 'f4'], help: 'filter', footer: 'filter', run: askFilter},
];

const records: Bindings = [
	{
		keys: ['enter'],
		scope: 'panes',
		when: isOnRecord,
		help: 'open it: fields, JSON, stack',
		footer: 'open',
		run: workspace => workspace.open('record'),
	},
	{keys: ['r'], when: isOnRecord, help: 'all lines of its request', footer: 'request', run: filterByRequest},
	{keys: ['c'], when: isOnRecord, help: 'show it among the lines around it', footer: 'context', run: showInContext},
	{keys: ['y'], help: 'copy it, also over SSH', footer: 'copy', run: copy},
];

const keeping: Bindings = [
	{keys: ['M'], help: 'mark the record or finding, with a note', footer: 'mark', run: markSelected},
	{keys: ['='], help: 'make a field from the message', footer: 'field', run: askExtraction},
	{keys: ['#'], help: 'name the filter', footer: 'name it', run: askFilterName},
	{keys: ['R'], help: 'write it all up, as Markdown', footer: 'write up', run: askWriteUp},
	{keys: ['S'], when: ({focus}) => focus.active.model.markdown !== undefined, footer: 'save', run: askSavePane},
	{
		keys: ['S'],
		scope: 'panes',
		help: 'save the filtered records, table or findings',
		footer: 'save',
		run: askSaveRecords,
	},
];

/** The keys that belong to no pane. Of the bindings for a key, the first that applies wins. */
export const globalKeys: readonly {readonly title: string; readonly bindings: Bindings}[] = [
	{title: 'Anywhere', bindings: general},
	{title: 'Moving', bindings: moving},
	{title: 'Finding', bindings: finding},
	{title: 'On a record', bindings: records},
	{title: 'Keeping', bindings: keeping},
];
