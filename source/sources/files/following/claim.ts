import type {Peek} from '../disk/peek.ts';
import {contentOf} from './content.ts';
import type {FollowContext} from './context.ts';
import {Generation} from './generation.ts';
import {namesOf} from './search.ts';

export type FileRole = {
	/** The user named this very path. */
	readonly isNamed: boolean;
	/** Its name is one that rotation gives, so what turns up under it has mostly been read under another. */
	readonly isRotation: boolean;
	/** Whether to read what such a file holds at the start. */
	readonly readsOld: boolean;
};

export type Claim = {readonly generation: Generation; readonly isNew: boolean};

/**
 * Which generation the file at a followed path is. Undefined when it has nothing to be read for. One that has an owner
 * is being read already.
 */
export function claim(file: Peek, role: FileRole, context: FollowContext): Claim | undefined {
	const {seen, hasStarted} = context;
	if (hasStarted) {
		// The log's own channel has the first right to its rotations.
		for (const log of [...(role.isRotation ? namesOf(file.path).slice(1) : []), ...seen.logsNear(file.path)]) {
			context.check(log);
		}
	}

	const known = seen.recognise(file);
	if (!known) {
		return isWanted(file, role, context) ? {generation: Generation.inFile(file), isNew: true} : undefined;
	}

	const isWantedWhole = !role.isRotation || (role.readsOld && !hasStarted);
	if (known.state.kind === 'skipped' && isWantedWhole) {
		known.rewind();
		return {generation: known, isNew: false};
	}

	const mayGrow = !role.isRotation && !file.compression;
	return known.owner || mayGrow || hasNews(known, file, role, context) ? {generation: known, isNew: false} : undefined;
}

function hasNews({state, offset}: Generation, file: Peek, role: FileRole, {options}: FollowContext): boolean {
	// Only plain text can be taken up in the middle without having been read.
	const canGoOn = state.kind !== 'skipped' || contentOf(file.head, options)?.kind === 'plain';
	const isFinishedCopy = state.kind === 'copied' && role.isRotation;
	return file.size > offset && canGoOn && !isFinishedCopy;
}

/** Whether to read a file that is none of the known generations. An old rotation is remembered as skipped. */
function isWanted(file: Peek, role: FileRole, {seen, hasStarted, options}: FollowContext): boolean {
	const isFirstStart = !hasStarted && !options.resume;
	// In logrotate's `olddir`, a dated copy has no log beside it to show what it is.
	const mayBeCopy = role.isRotation || seen.logsNear(file.path).length > 0;
	if (mayBeCopy && !isFirstStart && (file.content.length === 0 || seen.accountsFor(file))) {
		return false;
	}

	const isOld = role.isRotation && !role.readsOld && (isFirstStart || file.modified <= seen.horizon);
	if (isOld) {
		seen.skip(file);
	}

	return !isOld;
}
