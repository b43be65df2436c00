import path, {basename} from 'node:path';
import {formatCount, plural} from '../../support/numbers.ts';
import {inTurn} from '../../support/turns.ts';
import type {Changes} from './changes/changes.ts';
import {isCompressedName, isPlainlyOld} from './disk/rotated-names.ts';
import type {Branch, DirectoryContext, FoundFile} from './finding/branch.ts';
import type {PathFilter} from './finding/filter.ts';
import {directoryRoot, type Root} from './finding/root.ts';
import {Tree} from './finding/tree.ts';
import {type Restored, restore} from './following/checkpoint.ts';
import type {FollowContext} from './following/context.ts';
import {Follower} from './following/follower.ts';
import {namesOf} from './following/search.ts';

export type Targets = {readonly files: readonly string[]; readonly roots: readonly Root[]; readonly filter: PathFilter};

const MOST_FILES = 50_000;

/** Every file that a run has taken up, once each, however many names lead to its path. */
export class FileSet implements DirectoryContext {
	readonly context: FollowContext;
	readonly followers = new Map<string, Follower>();
	readonly #targets: Targets;
	readonly #changes: Changes | undefined;
	/** What the first look has found, and not yet taken up. */
	readonly #found = new Map<string, FoundFile>();
	readonly #branches: Branch[] = [];
	#isFull = false;

	constructor(targets: Targets, context: FollowContext, changes: Changes | undefined) {
		this.#targets = targets;
		this.context = context;
		this.#changes = changes;
	}

	/** Takes up all that is there, in short turns, so that the screen is drawn meanwhile. */
	async start(): Promise<void> {
		const {signal} = this.context;
		this.#findNamed();
		const trees = this.#targets.roots.map(root => new Tree(root, this));
		const positions = this.#positions(trees);
		this.#branches.push(...trees);
		for (const branch of this.#branches) {
			await inTurn(() => signal.aborted || branch.check());
		}

		// Where two paths have the same bytes, the first to look gets them.
		const rank = (file: FoundFile): number =>
			(file.isNamed ? 0 : 1 + Number(file.isLink)) + 3 * Number(file.isRotation);
		const files = [...this.#found.values()].sort((a, b) => rank(a) - rank(b));
		await this.#inTurns(files, file => this.#takeUp(file)?.begin(positions.get(file.name)));
		await this.#inTurns([...this.followers.values()], follower => follower.check());
		this.#mentionRotated(files);
		this.#found.clear();
		this.#branches.length = 0;
		this.context.hasStarted = true;
		for (const tree of trees) {
			tree.showState();
		}
	}

	has(file: string): boolean {
		const changes = this.#changes;
		const isTaken = this.followers.has(file) || this.context.options.skipContent;
		return this.#found.has(file) || Boolean(isTaken && (!changes || changes.has(file)));
	}

	addFile(file: FoundFile): void {
		if (Math.max(this.#found.size, this.followers.size, this.#changes?.size ?? 0) >= MOST_FILES) {
			if (!this.#isFull) {
				this.context.losses.tell(
					`more than ${formatCount(MOST_FILES)} files: the rest are left out; narrow them with --include`,
				);
			}

			this.#isFull = true;
		} else if (this.context.hasStarted) {
			const follower = this.#takeUp(file);
			if (follower) {
				this.context.watcher?.hint(follower);
			}
		} else {
			this.#found.set(file.path, file);
		}
	}

	addBranch(branch: Branch): void {
		if (this.context.hasStarted) {
			this.context.watcher?.hint(branch);
		} else {
			this.#branches.push(branch);
		}
	}

	async #inTurns<Item>(items: readonly Item[], work: (item: Item) => unknown): Promise<void> {
		await Promise.all(items.map(item => inTurn(() => this.context.signal.aborted || work(item))));
	}

	#findNamed(): void {
		const paths = new Set(this.#targets.files.map(name => path.resolve(name)));
		for (const name of this.#targets.files) {
			const file = path.resolve(name);
			const isRotation = isPlainlyOld(file) || namesOf(file).some(log => log !== file && paths.has(log));
			if (!this.#found.has(file)) {
				this.#found.set(file, {name, path: file, isNamed: true, isRotation, readsOld: true, isLink: false});
			}
		}
	}

	/** Where the last run stopped, by channel. A file of a directory is taken up for this even if its name is gone. */
	#positions(trees: readonly Tree[]): Map<string, Restored[]> {
		const positions = new Map<string, Restored[]>();
		for (const [name, checkpoints] of Object.entries(this.context.options.resume?.channels ?? {})) {
			const restored = checkpoints.flatMap(checkpoint => restore(checkpoint) ?? []);
			const file = path.resolve(name);
			if (restored.length > 0 && !this.#found.has(file) && trees.some(tree => tree.covers(file))) {
				const role = {isNamed: false, isRotation: isPlainlyOld(file), readsOld: true};
				this.#found.set(file, {...role, name, path: file, isLink: false});
			}

			if (restored.length > 0 && this.#found.has(file)) {
				positions.set(this.#found.get(file)!.name, restored);
			}
		}

		return positions;
	}

	#takeUp(file: FoundFile): Follower | undefined {
		const {options} = this.context;
		this.#changes?.add(file);
		// An old file that is not compressed is still watched: its writer may not have reopened its log.
		const isLeftOut = file.isRotation && !file.readsOld && (!options.follow || isCompressedName(file.path));
		if (isLeftOut || options.skipContent || this.followers.has(file.path)) {
			return undefined;
		}

		const onGone = (): void => {
			this.followers.delete(file.path);
			if (file.isNamed) {
				this.addBranch(new Tree(directoryRoot(file.name, this.#targets.filter, options), this));
			}
		};

		const follower = new Follower({...file, onGone}, this.context);
		this.followers.set(file.path, follower);
		return follower;
	}

	#mentionRotated(files: readonly FoundFile[]): void {
		const old = files.filter(file => file.isRotation && !file.readsOld);
		if (old.length > 0 && !this.context.options.skipContent) {
			const example = basename(old[0]!.name);
			this.context.sink.notice(
				`${plural(old.length, 'old rotated file')} left out, such as ${example}; --rotated reads them too`,
			);
		}
	}
}
