import path from 'node:path';
import type {FSWatcher} from 'chokidar';
import {debug} from '../../../support/debug.ts';
import {MINUTE, SECOND} from '../../../support/duration.ts';
import {attempt} from '../../../support/errors.ts';
import {FLOOD_PACE} from '../../../support/flood-pace.ts';
import {statPath} from '../disk/stat.ts';
import type {Observer} from './observer.ts';

export type FolderHost = {
	hint(observer: Observer): void;
	/** When the observer last saw a change, if that was lately. */
	changedAt(observer: Observer): number | undefined;
	/** Runs `start` when the watches before it are up, if any more are to be had. */
	enqueue(start: () => Promise<void>): void;
	/** Has `poll` called, every `FLOOD_PACE` or sooner, for as long as `isFlooded`. */
	onFlood(): void;
	onError(error: unknown): void;
};

/** The name under which an observer of the directory's own entries is filed. */
export const ENTRIES = '';

const FLOOD_WINDOW = 500;
const FLOOD_EVENTS = 20;
// With more files than this, the quiet ones are left to the slower poll during a flood.
const MOST_PACED = 64;
/** For how long a directory that stays busy is polled, before a watch shows whether that is still a flood. */
const REST = 15 * SECOND;

/** The watch on one directory, which turns its events into hints for the observers of its files. */
export class Folder implements Observer {
	readonly observers = new Map<string, Set<Observer>>();
	/** Whether its observers get hints. If not, they depend on being polled. */
	isWatched = false;
	isFlooded = false;
	readonly #directory: string;
	readonly #host: FolderHost;
	#watch: FSWatcher | undefined;
	#id: string | undefined;
	/** Counts the stops, which cancel a start that is under way. */
	#epoch = 0;
	#events = 0;
	#windowStart = 0;
	#restEnd = Number.NEGATIVE_INFINITY;
	#loggedAt = Number.NEGATIVE_INFINITY;

	constructor(directory: string, host: FolderHost) {
		this.#directory = directory;
		this.#host = host;
	}

	/** A watch stays with the inode, so a directory that was replaced needs a new one. */
	check(): boolean {
		const stat = attempt(() => statPath(this.#directory));
		const id = stat?.kind === 'directory' ? stat.id : undefined;
		if (id !== this.#id) {
			this.stop();
			this.#id = id;
			this.#hintAll();
			const epoch = this.#epoch;
			if (id) {
				this.#host.enqueue(() => this.#start(epoch));
			}
		}

		return false;
	}

	poll(): void {
		this.isWatched = this.observers.size <= MOST_PACED;
		const now = performance.now();
		const isBusy = (observer: Observer): boolean => now - (this.#host.changedAt(observer) ?? 0) < 1.5 * FLOOD_PACE;
		if (now >= this.#restEnd || ![...this.observers.values()].some(observers => [...observers].some(isBusy))) {
			this.#restart();
		} else {
			this.#hintAll(observer => this.isWatched || this.#host.changedAt(observer) !== undefined);
		}
	}

	stop(): void {
		this.isFlooded = false;
		this.#watch?.close().catch(() => undefined);
		this.#watch = undefined;
		this.#id = undefined;
		this.#epoch++;
		this.isWatched = false;
	}

	async #start(epoch: number): Promise<void> {
		const {watch} = await import('chokidar');
		if (epoch !== this.#epoch) {
			return;
		}

		// Only the raw events are of use: the others come 50 ms late, and cost a stat each.
		const directory = this.#directory;
		const ignored = (other: string): boolean => path.resolve(other) !== directory;
		const watcher = watch(directory, {depth: 0, ignoreInitial: true, atomic: false, ignored});
		this.#watch = watcher;
		// CHOKIDAR_USEPOLLING makes it poll the directory, which says nothing of the files in it.
		let works = !watcher.options.usePolling;
		watcher.on('raw', (event, name) => this.#onEvent(event, name));
		watcher.on('error', error => {
			works = false;
			this.isWatched = false;
			this.#host.onError(error);
		});
		await new Promise<void>(resolve => {
			// A watch that is closed early never gets ready.
			const timer = setTimeout(resolve, SECOND).unref();
			watcher.once('ready', () => {
				clearTimeout(timer);
				this.isWatched = works;
				this.#hintAll();
				resolve();
			});
		});
	}

	#onEvent(event: string, name: string | null): void {
		const now = performance.now();
		const observers = name ? this.observers.get(name) : undefined;
		if (observers && now - this.#loggedAt > (event === 'rename' ? SECOND : MINUTE)) {
			this.#loggedAt = now;
			debug('watcher', `${event}: ${path.join(this.#directory, name!)}`);
		}

		this.#hint(observers);
		if (event === 'rename') {
			this.#hint(this.observers.get(ENTRIES));
		}

		if (now - this.#windowStart > FLOOD_WINDOW) {
			this.#windowStart = now;
			this.#events = 0;
		}

		if (++this.#events > FLOOD_EVENTS + this.observers.size) {
			this.#pollForAWhile(now);
		} else if (!name || (event === 'rename' && name === path.basename(this.#directory))) {
			// It may be the directory itself that has gone, and a new one can have the same inode.
			this.#restart();
		}
	}

	/** Each write wakes the process, which in a flood costs more than looking at the files at a steady pace. */
	#pollForAWhile(now: number): void {
		this.stop();
		if (now - this.#restEnd > 2 * SECOND) {
			debug('watcher', `${this.#directory} is busy: polling it while that lasts`);
		}

		this.#restEnd = now + REST;
		this.#id = attempt(() => statPath(this.#directory))?.id;
		this.#events = 0;
		this.isFlooded = true;
		this.#host.onFlood();
		// Events that were still on their way are lost.
		this.#hintAll();
	}

	#restart(): void {
		this.stop();
		this.#hintAll();
		this.#host.hint(this);
	}

	#hintAll(isDue: (observer: Observer) => boolean = () => true): void {
		for (const observers of this.observers.values()) {
			for (const observer of observers) {
				if (isDue(observer)) {
					this.#host.hint(observer);
				}
			}
		}
	}

	#hint(observers: Iterable<Observer> = []): void {
		for (const observer of observers) {
			this.#host.hint(observer);
		}
	}
}
