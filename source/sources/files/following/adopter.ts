import {type Peek, peek} from '../disk/peek.ts';
import {type FileStat, statPath} from '../disk/stat.ts';
import {claim, type FileRole} from './claim.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import type {Generation} from './generation.ts';
import {contentOf} from './generation-reader.ts';
import type {ReaderQueue} from './reader-queue.ts';

/** Makes the file that has turned up at a followed path the current one, or says why not. */
export class Adopter {
	/** The file that was there before the first start, which stays old even if it cannot be opened until later. */
	old: FileStat | undefined;
	readonly #role: FileRole;
	readonly #readings: ReaderQueue;
	readonly #outlet: FileStatus;
	readonly #context: FollowContext;
	readonly #retry: () => void;

	/** `retry` is called when a file that another channel was reading has become free. */
	constructor(role: FileRole, readings: ReaderQueue, outlet: FileStatus, context: FollowContext, retry: () => void) {
		this.#role = role;
		this.#readings = readings;
		this.#outlet = outlet;
		this.#context = context;
		this.#retry = retry;
	}

	adopt(origin: string, stat: FileStat): void {
		if (stat.kind !== 'file') {
			this.#outlet.refused('not a regular file');
			return;
		}

		const file = peek(origin);
		const generation = claim(file, this.#role, this.#context);
		if (!generation || !this.#isReadable(file)) {
			return;
		}

		const own = this.#readings.of(generation);
		if (generation.owner && !own) {
			this.#waitFor(generation);
			return;
		}

		generation.moveTo(file);
		generation.isCopy = false;
		this.#context.history.add(generation, this.#role.isRotation ? generation.origin : origin);
		this.#outlet.reading();
		this.#readings.current = own ?? this.#readings.add(generation, this.#backlogOf(file));
		this.old = undefined;
		// Opens it now: an open file is the only kind that no rotation can take away.
		this.#readings.measure();
	}

	#isReadable(file: Peek): boolean {
		const content = contentOf(file.content, this.#context);
		if (content?.kind === 'unreadable') {
			this.#outlet.refused(content.cause);
			return false;
		}

		// As under /proc. The second look is for a file that got its first bytes during the peek.
		if (file.size === 0 && file.head.length > 0 && statPath(file.path)?.size === 0) {
			this.#outlet.refused('it has content but no size; pipe it in instead');
			return false;
		}

		// A file of nothing but NULs, such as `faillog`, is no log yet.
		return this.#role.isNamed || file.size === 0 || file.head.length > 0;
	}

	/** Where its live bytes begin. */
	#backlogOf(file: Peek): number {
		if (!this.#context.options.follow) {
			return file.size;
		}

		return this.old?.id === file.id ? Math.min(this.old.size, file.size) : 0;
	}

	#waitFor(generation: Generation): void {
		if (!this.#context.hasStarted) {
			this.#outlet.shared(generation.owner!);
		}

		if (!this.#role.isRotation) {
			generation.heir = this.#retry;
		}
	}
}
