import {RecentMap} from '../../../support/recent-map.ts';
import {HEAD_SIZE} from '../connection/functions.ts';
import {type FilePosition, hasSameHead} from './checkpoint.ts';
import type {RemoteStat} from './remote-file.ts';

const MOST_FINISHED = 2000;
/** A short file is easily mistaken for a later one with the same inode, so it is remembered only this long. */
const SHORT_FILE_MEMORY_MS = 10_000;

/** A generation of some channel. */
export type FileReader = {
	readonly name: string;
	readonly isEmpty: boolean;
	readonly position: FilePosition;
	readonly endListeners: Set<() => void>;
	is(file: RemoteStat): boolean;
};

/** Which of a host's files are being read or have been, so that a link or a renamed file is not read twice. */
export class Claims {
	readonly #open = new Set<FileReader>();
	/** By inode, the oldest first. */
	readonly #finished = new RecentMap<string, {readonly position: FilePosition; readonly time: number}>(MOST_FINISHED);

	constructor(saved: readonly FilePosition[]) {
		for (const position of saved) {
			this.#remember(position, Number.NEGATIVE_INFINITY);
		}
	}

	add(generation: FileReader): void {
		this.#open.add(generation);
	}

	finish(generation: FileReader): void {
		this.#open.delete(generation);
		this.#remember(generation.position, performance.now());
	}

	/** The generation of another channel that is this very file. An empty file has nothing to claim. */
	otherReaderOf(file: RemoteStat, channel: string): FileReader | undefined {
		const readers = [...this.#open].filter(generation => generation.is(file) && !generation.isEmpty);
		return readers.some(({name}) => name === channel) ? undefined : readers[0];
	}

	/** How much of this file was read under an earlier name. */
	readBefore(file: RemoteStat): number {
		const finished = this.#finished.get(file.inode);
		if (!finished || file.size < finished.position.offset || !hasSameHead(finished.position, file)) {
			return 0;
		}

		const isRecent = performance.now() - finished.time < SHORT_FILE_MEMORY_MS;
		return isRecent || finished.position.headLength === HEAD_SIZE ? finished.position.offset : 0;
	}

	#remember(position: FilePosition, time: number): void {
		this.#finished.set(position.inode, {position, time});
	}
}
