import type {Key} from '../../terminal/keys.ts';

/** The keys as the footer spells them, and a word or two. */
export type FooterLabel = readonly [keys: string, word: string];
/** The keys as the help spells them, and what they do. */
export type KeyHelp = readonly [keys: string, text: string];

/** One or more keys, and what they do to a target: a pane's model, or the whole workspace. */
export type Binding<Target> = {
	readonly keys: readonly Key[];
	/**
	 * Where it works. `focused`: while its own pane has the keyboard, which is the default for a pane's keys. `panes`:
	 * while no sheet is open. `anywhere` is the default for global keys.
	 */
	readonly scope?: 'focused' | 'panes' | 'anywhere';
	when?(target: Target): boolean;
	readonly help?: KeyHelp;
	readonly footer?: FooterLabel;
	/** `index` says which of `keys` was pressed. */
	run(target: Target, index: number): void;
};

export type KeySection = {readonly title: string; readonly rows: readonly KeyHelp[]};

export const SIDEWAYS_KEYS: readonly Key[] = ['right', 'left', 'l', 'h'];

/** For keys that are listed in pairs: forward, then back. */
export function directionOf(index: number): 1 | -1 {
	return index % 2 === 0 ? 1 : -1;
}
