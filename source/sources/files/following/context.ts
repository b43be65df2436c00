import type {Sink} from '../../types.ts';
import type {Notices} from '../notices.ts';
import type {FileOptions} from '../options.ts';
import type {Watcher} from '../watching/watcher.ts';
import type {SeenFiles} from './seen-files.ts';

/** What the followers of one run share. */
export type FollowContext = {
	readonly sink: Sink;
	readonly signal: AbortSignal;
	readonly options: FileOptions;
	readonly history: SeenFiles;
	/** Undefined when not following. */
	readonly watcher: Watcher | undefined;
	/** For files that are left out. */
	readonly skips: Notices;
	/** For lines that are lost: apart from the skips, so that those cannot crowd them out. */
	readonly losses: Notices;
	/** False during the first look at what is there. */
	hasStarted: boolean;
	/** Has the follower of this path, if there is one, look at it now. */
	check(path: string): void;
	/** Ends the run with a bug. */
	fail(error: unknown): void;
};
