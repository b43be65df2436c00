import type {ComponentType} from 'react';
import type {Key} from '../../terminal/keys.ts';
import type {ScreenLine} from '../../terminal/line.ts';
import type {Binding} from '../keys/types.ts';
import type {Area, Placement} from '../model/layout.ts';
import type {Movable} from '../model/list-cursor.ts';
import type {Selected, Services} from '../services.ts';

/** What a model is told before each frame. */
export type Frame = {
	/** Its room, or the room of all panes while it is not visible. */
	readonly area: Area;
	readonly visible: boolean;
	readonly focused: boolean;
	/**
	 * Whether to redo costly work, such as sorting. It is set after a key or a change of layout, and a few times a
	 * second while records arrive.
	 */
	readonly recount: boolean;
	/** Whether all that was there at the start has been counted and filtered. */
	readonly settled: boolean;
};

/** The state of a pane. Keys and records change it, and its component sees only its snapshots. */
export type PaneModel<Snapshot = unknown> = {
	/** Called before each frame, also while the pane is not visible. */
	update?(frame: Frame): void;
	/** Plain data that is never changed afterwards. The component renders again only when it differs. */
	snapshot(area: Area, focused: boolean): Snapshot;

	/** What Up, Down, the paging keys, the wheel and a click on a row move. */
	readonly cursor?: Movable;
	/** The progress of its background work, from 0 to 1. Frames keep coming while it is under 1. */
	readonly progress?: number;
	/** Whether it needs another frame at once, to fill its rows. */
	readonly busy?: boolean;
	/** Whether Tab passes over it. */
	readonly empty?: boolean;
	/** A line for the row above the footer, while it has the keyboard. */
	readonly status?: ScreenLine | undefined;

	/** At most `rows` lines that stay under the header. A click on them opens the pane. */
	statusLines?(width: number, rows: 1 | 2): readonly ScreenLine[];
	/** What it shows, for `S` and the write-up. */
	markdown?(signal: AbortSignal): Promise<string>;
	/** The user's choices as plain data for `--resume`, or undefined where there are none. */
	saveView?(): object | undefined;
	/** Gets what `saveView` gave in an earlier run. It comes from a file, so its parts need checking. */
	restoreView?(saved: Record<string, unknown>): void;
	selected?(): Selected;
	/** What Esc would undo inside the pane, if anything. */
	back?(): (() => void) | undefined;
	/** It has been given the focus, or opened. `from` is what was selected before. */
	opened?(from: Selected): void;
	/** A sheet or wide pane has been closed. */
	closed?(): void;
	filterChanged?(): void;
	periodChanged?(): void;
	/** A click, counted from the first cell under the title. Without this, a click moves the cursor. */
	click?(column: number, row: number): void;
	drag?(fromColumn: number, toColumn: number): void;
};

export type PaneProps<Snapshot> = {
	readonly snapshot: Snapshot;
	readonly area: Area;
	readonly focused: boolean;
};

/** A pane or a sheet. Layout, focus, keys, help and footer all come from the list of these in `panes/index.ts`. */
export type PaneDescriptor<Model extends PaneModel<Snapshot>, Snapshot> = {
	readonly name: string;
	/** Heads its keys in the help. */
	readonly title: string;
	readonly layout: Placement<Model>;
	/** The keys that open and close it from anywhere. Its number in the list is added to them. */
	readonly openKeys?: {readonly keys: readonly Key[]; readonly help: string; readonly footer?: string};
	/** Set for a sheet that has no number. */
	readonly unnumbered?: boolean;
	/** Called once, at the start, so it must be cheap. */
	model(services: Services): Model;
	readonly keys: readonly Binding<Model>[];
	/** The keys for the footer, the most useful first. Default: its own keys, then Esc. */
	footer?(model: Model): readonly Key[];
	readonly Component: ComponentType<PaneProps<Snapshot>>;
};

export type AnyPane = PaneDescriptor<PaneModel, unknown>;

/** Checks that a descriptor's parts fit each other, and gives it the type of the list. */
export function definePane<Model extends PaneModel<Snapshot>, Snapshot = ReturnType<Model['snapshot']>>(
	descriptor: PaneDescriptor<Model, Snapshot>,
): AnyPane {
	return descriptor as unknown as AnyPane;
}

/** A descriptor with its model. */
export type MountedPane = {
	readonly descriptor: AnyPane;
	readonly model: PaneModel;
	readonly number: number | undefined;
};
