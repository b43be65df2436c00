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
	/** What it does. The help names all of its keys, unless this spells them itself. */
	readonly help?: string | KeyHelp;
	/** The footer names its first key, unless this spells it itself. */
	readonly footer?: string | FooterLabel;
	/** `index` says which of `keys` was pressed. */
	run(target: Target, index: number): void;
};

export type KeySection = {readonly title: string; readonly rows: readonly KeyHelp[]};

export const SIDEWAYS_KEYS: readonly Key[] = ['right', 'left', 'l', 'h'];

/** For keys that are listed in pairs: forward, then back. */
export function directionOf(index: number): 1 | -1 {
	return index % 2 === 0 ? 1 : -1;
}

export function keyHelpOf({keys, help}: Pick<Binding<never>, 'keys' | 'help'>): KeyHelp | undefined {
	return typeof help === 'string' ? [keys.map(nameOfKey).join(' '), help] : help;
}

export function footerLabelOf({keys, footer}: Pick<Binding<never>, 'keys' | 'footer'>): FooterLabel | undefined {
	return typeof footer === 'string' ? [nameOfKey(keys[0]!), footer] : footer;
}

/** `q`, `Enter`, `Ctrl-C`, `F10`. */
export function nameOfKey(key: Key): string {
	if (key === ' ' || key === 'escape') {
		return key === ' ' ? 'Space' : 'Esc';
	}

	return key.length === 1 ? key : key.replace(/\b[a-z]/g, letter => letter.toUpperCase());
}
