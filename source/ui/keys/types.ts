import type {Key} from '../../terminal/keys.ts';
import type {PaneName} from '../model/layout.ts';
import type {Monitor} from '../model/monitor.ts';
import type {Sheet} from '../sheets/types.ts';

/** Where the keyboard is. The error pane is either `groups` or, when it lists records, `log`. */
export type KeyContext = Exclude<PaneName, 'errors'> | 'groups' | 'log' | Sheet['name'];

export type Binding = {
	readonly keys: readonly Key[];
	/** Where it works. Default: everywhere. */
	readonly in?: readonly KeyContext[];
	readonly when?: (monitor: Monitor) => boolean;
	/** Its row in the help: the keys, and what they do. */
	readonly help?: readonly [string, string];
	/** Its place in the footer: a rank, lowest first, the key and a word. A narrow footer drops the last. */
	readonly footer?: readonly [number, string, string];
	/** Where the footer shows it. Default: wherever it works. */
	readonly footerIn?: readonly KeyContext[];
	/** `index` says which of `keys` was pressed. */
	run(monitor: Monitor, index: number): void;
};

export type KeySection = {readonly title: string; readonly bindings: readonly Binding[]};
