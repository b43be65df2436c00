import {attempt} from '../../../support/errors.ts';
import type {Stream} from '../../types.ts';
import {type FileStat, isNameFree, isSameStat, realPath, statPath} from '../disk/stat.ts';
import type {FollowContext} from '../following/context.ts';
import type {FileSettings} from '../options.ts';
import type {Observer} from '../watching/observer.ts';
import {diff, type FileEvent} from './diff.ts';
import {OnChange} from './on-change.ts';
import {recordOf} from './record.ts';

type Watched = {readonly name: string; readonly path: string; readonly isNamed: boolean};

type Tracked = Watched &
	Observer & {
		stat: FileStat | undefined;
		/** The file's state as of the last reported event. */
		reported: FileStat | undefined;
		reportedAt: number;
	};

// Long enough to see both ends of a move, and to take a save as one event.
const GATHER_TIME = 100;
const MODIFIED_INTERVAL = 1000;

/** Notices files being created, modified, moved and deleted, for `--events` and `--on-change`. */
export class Changes {
	readonly #context: FollowContext;
	readonly #tracked = new Map<string, Tracked>();
	readonly #touched = new Set<Tracked>();
	readonly #events: Stream | undefined;
	readonly #onChange: OnChange | undefined;
	readonly #gatherTime: number;
	#timer: NodeJS.Timeout | undefined;
	#reporting: Promise<void> | undefined;

	constructor(context: FollowContext, settings: FileSettings) {
		const {options, sink} = context;
		this.#context = context;
		this.#onChange = settings.onChange && new OnChange(settings.onChange, context);
		// A poll may find the two ends of a move in different rounds.
		this.#gatherTime = GATHER_TIME + (options.poll ? settings.pollInterval : 0);
		if (options.events) {
			const channel = sink.channel('file events');
			channel.status('reading');
			this.#events = channel.open({live: true});
			this.#events.caughtUp();
		}
	}

	get size(): number {
		return this.#tracked.size;
	}

	has(path: string): boolean {
		return this.#tracked.has(path);
	}

	add({name, path, isNamed}: Watched): void {
		if (!this.has(path)) {
			const stat = this.#context.hasStarted ? undefined : statFile(path);
			const check = (): boolean => this.#check(file);
			const file: Tracked = {name, path, isNamed, stat, reported: stat, reportedAt: Number.NEGATIVE_INFINITY, check};
			this.#tracked.set(path, file);
			this.#context.watcher?.observe(file, [path, realPath(path)]);
			this.#check(file);
		}
	}

	async stop(): Promise<void> {
		clearTimeout(this.#timer);
		await Promise.all([this.#reporting, this.#onChange?.stop()]);
		await this.#events?.end();
	}

	#check(file: Tracked): boolean {
		const stat = statFile(file.path);
		const hasChanged = !isSameStat(stat, file.stat);
		file.stat = stat;
		if (hasChanged) {
			this.#touched.add(file);
			this.#onChange?.touch(file, stat);
			this.#schedule();
		} else if (!this.#touched.has(file)) {
			this.#forgetIfGone(file);
		}

		return hasChanged;
	}

	#schedule(): void {
		if (!this.#timer && this.#touched.size > 0 && !this.#context.signal.aborted) {
			this.#timer = setTimeout(() => {
				this.#reporting = this.#report().catch(this.#context.fail);
			}, this.#gatherTime);
		}
	}

	/** While a write waits, changes gather per file, so a stalled output costs no memory. */
	async #report(): Promise<void> {
		const now = performance.now();
		const due = [...this.#touched].filter(
			file => file.stat?.id !== file.reported?.id || now - file.reportedAt >= MODIFIED_INTERVAL,
		);
		const events = diff(due.map(file => ({file, before: file.reported, after: file.stat})));
		for (const file of due) {
			file.reported = file.stat;
			file.reportedAt = now;
			this.#touched.delete(file);
			this.#forgetIfGone(file);
		}

		if (this.#events && events.length > 0) {
			await this.#events.write(Buffer.concat(events.map(describe)));
		}

		this.#timer = undefined;
		this.#schedule();
	}

	#forgetIfGone(file: Tracked): void {
		if (!file.stat && !file.isNamed && isNameFree(file.path)) {
			this.#tracked.delete(file.path);
			this.#context.watcher?.forget(file);
		}
	}
}

function statFile(path: string): FileStat | undefined {
	const stat = attempt(() => statPath(path));
	return stat?.kind === 'file' ? stat : undefined;
}

function describe({kind, file, from, size}: FileEvent<Tracked>): Buffer {
	const message = from ? `moved ${from.name} to ${file.name}` : `${kind} ${file.name}`;
	return recordOf('info', message, {event: kind, file: file.name, from: from?.name, size});
}
