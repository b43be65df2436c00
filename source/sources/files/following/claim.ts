import type {Peek} from '../disk/peek.ts';
import type {FollowContext} from './context.ts';
import {Generation} from './generation.ts';
import {contentOf} from './generation-reader.ts';
import {namesOf} from './search.ts';

export type FileRole = {
	/** The user named this very path. */
	readonly isNamed: boolean;
	/** Its name is one that rotation gives, so what turns up under it has mostly been read under another. */
	readonly isRotation: boolean;
	/** Whether to read what such a file holds at the start. */
	readonly readsOld: boolean;
};

/**
 * Which generation the file at a followed path is. Undefined when it has nothing to be read for. One that has an owner
 * is being read already.
 */
export function claim(file: Peek, role: FileRole, context: FollowContext): Generation | undefined {
	const {history, hasStarted, options} = context;
	if (role.isRotation && hasStarted) {
		// The log's own channel has the first right to its rotations.
		for (const log of namesOf(file.path).slice(1)) {
			context.check(log);
		}
	}

	const known = history.recognise(file);
	const isWantedWhole = role.isRotation ? role.readsOld && !hasStarted : true;
	if (known?.owner) {
		return known;
	}

	if (known && !(known.isSkipped && isWantedWhole)) {
		// Only plain text can be taken up in the middle without having been read.
		const canGoOn = !known.isSkipped || contentOf(file.head, context)?.kind === 'plain';
		const hasNews = file.size > known.offset && canGoOn && !(known.isCopy && role.isRotation);
		return hasNews || !(role.isRotation || file.isGzip) ? known : undefined;
	}

	const isFirstLook = !hasStarted && !options.resume;
	if (role.isRotation && !known && !isFirstLook && (file.content.length === 0 || history.accountsFor(file))) {
		return undefined;
	}

	if (role.isRotation && !role.readsOld && (isFirstLook || file.modified <= history.horizon)) {
		history.skip(file);
		return undefined;
	}

	if (known) {
		Object.assign(known, {isSkipped: false, delivered: 0}).seek(0);
	}

	return known ?? new Generation(file.path, file);
}
