import {formatBytes} from '../../../support/numbers.ts';
import {type Peek, peek} from '../disk/peek.ts';
import {type FileStat, statPath} from '../disk/stat.ts';
import {type Claim, claim, type FileRole} from './claim.ts';
import {contentOf} from './content.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import type {Generation} from './generation.ts';
import type {ReaderQueue} from './reader-queue.ts';

/** Makes the file that has turned up at a followed path the current one, or says why not. */
export class Adopter {
	readonly #role: FileRole;
	readonly #readers: ReaderQueue;
	readonly #status: FileStatus;
	readonly #context: FollowContext;
	readonly #retry: () => void;
	/** The file that was there before the first start, which stays old even if it cannot be opened until later. */
	#old: FileStat | undefined;
	/** The last file that was seen at the path. */
	#lastId: string | undefined;

	/** `retry` is called when a file that another channel was reading has become free. */
	constructor(role: FileRole, readers: ReaderQueue, status: FileStatus, context: FollowContext, retry: () => void) {
		this.#role = role;
		this.#readers = readers;
		this.#status = status;
		this.#context = context;
		this.#retry = retry;
	}

	/** What this file holds now is not live. */
	takeAsOld(stat: FileStat): void {
		this.#old = stat;
	}

	adopt(origin: string, stat: FileStat): void {
		if (stat.kind !== 'file') {
			this.#status.refused('not a regular file');
			return;
		}

		const file = peek(origin);
		const claimed = claim(file, this.#role, this.#context);
		if (claimed && this.#isReadable(file)) {
			this.#take(claimed, file);
		}

		this.#lastId = file.id;
	}

	#take({generation, isNew}: Claim, file: Peek): void {
		const own = this.#readers.of(generation);
		if (generation.owner && !own) {
			this.#waitFor(generation);
			return;
		}

		const backlog = own ? 0 : this.#backlogOf(file, {generation, isNew});
		const isUnread = generation.delivered === 0 && backlog === 0 && this.#context.options.follow;
		generation.adopt(file);
		this.#context.seen.add(generation, this.#role.isRotation ? generation.origin : file.path);
		this.#status.reading();
		this.#readers.current = own ?? this.#readers.add(generation, {backlog, reason: isUnread ? 'new' : undefined});
		this.#old = undefined;
		// Opens it now: an open file is the only kind that no rotation can take away.
		this.#readers.measure();
	}

	#isReadable(file: Peek): boolean {
		const content = contentOf(file.content, this.#context.options);
		if (content?.kind === 'unreadable') {
			this.#status.refused(content.cause);
			return false;
		}

		// As under /proc. The second stat is for a file that got its first bytes during the peek.
		if (file.size === 0 && file.head.length > 0 && statPath(file.path)?.size === 0) {
			this.#status.refused('it has content but no size; pipe it in instead');
			return false;
		}

		// A file of nothing but NULs, such as `faillog`, is no log yet. All that is written into it is new.
		if (file.isPadded && file.head.length === 0) {
			this.#old = undefined;
			return this.#role.isNamed;
		}

		return true;
	}

	/** Where its live bytes begin. */
	#backlogOf(file: Peek, {generation, isNew}: Claim): number {
		const {options, hasStarted, seen, losses} = this.#context;
		if (!options.follow) {
			return file.size;
		}

		if (generation.delivered > 0) {
			return 0;
		}

		if (this.#old?.id === file.id) {
			return Math.min(this.#old.size, file.size);
		}

		// It was moved here, or its volume has been mounted.
		const isStranger = isNew && hasStarted && file.id !== this.#lastId && !seen.knowsInode(file);
		if (isStranger && file.born < seen.startedAt && file.size > 0) {
			const what = `the ${formatBytes(file.size)} that it held do not alert`;
			losses.tell(`${this.#status.name}: has appeared, but is older than the start; ${what}`);
			return file.size;
		}

		return 0;
	}

	#waitFor(generation: Generation): void {
		if (!this.#context.hasStarted) {
			this.#status.shared(generation.owner!);
		}

		if (!this.#role.isRotation) {
			generation.awaitRelease(this.#retry);
		}
	}
}
