import {ERROR_LEVELS} from '../../records/levels.ts';
import type {Direction, View} from '../../store/walk.ts';
import {RecordList} from '../model/record-list.ts';
import type {Workspace} from '../workspace.ts';

export function togglePause(workspace: Workspace): void {
	if (!workspace.live.following) {
		follow(workspace);
		return;
	}

	workspace.display.paused = true;
	for (const list of recordLists(workspace)) {
		list.hold();
	}
}

export function follow(workspace: Workspace): void {
	workspace.display.paused = false;
	for (const list of recordLists(workspace)) {
		list.follow();
	}
}

export function nextError(workspace: Workspace, direction: Direction): void {
	const {view} = workspace.filter;
	seekInLive(workspace, {view: {...view, levels: view.levels & ERROR_LEVELS}, direction, what: 'errors'});
}

/** `inclusive` says whether the selected record counts. */
export function nextMatch(workspace: Workspace, direction: Direction, inclusive = false): void {
	if (workspace.search) {
		seekInLive(workspace, {view: workspace.search.view, direction, what: 'matches', inclusive});
	}
}

function recordLists({focus}: Workspace): RecordList[] {
	return focus.panes.map(({model}) => model.cursor).filter(cursor => cursor instanceof RecordList);
}

type Wanted = {readonly view: View; readonly direction: Direction; readonly what: string; readonly inclusive?: boolean};

/** While the pane follows, the nearest record is the latest. Past either end the search goes on from the other. */
function seekInLive(workspace: Workspace, {view, what, inclusive, ...wanted}: Wanted): void {
	const {live} = workspace;
	const direction = live.following ? -1 : wanted.direction;
	const from = live.following ? undefined : live.selected;
	const wrapAround = (): void =>
		live.seek({
			view,
			from: undefined,
			direction,
			done([entry]) {
				if (entry) {
					workspace.say(`No more ${what} this way: went on from the ${direction > 0 ? 'start' : 'end'}`);
					live.select(entry);
				} else {
					workspace.say(`No ${what}`);
				}
			},
		});
	workspace.open('live');
	live.seek({view, from, direction, inclusive, done: ([entry]) => (entry ? live.select(entry) : wrapAround())});
}
