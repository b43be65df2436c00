import {posix} from 'node:path';
import {openDecoded} from '../decoding/index.ts';
import {describeRange} from '../files/notices.ts';
import type {SourceContext} from '../retry.ts';
import type {SourceOptions, Stream} from '../types.ts';
import type {RemoteFile} from './remote-file.ts';

type Rotation = {
	readonly name: string;
	readonly inode: string;
	/** Undefined where the other machine cannot tell. */
	readonly modified: number | undefined;
	/** These outlast a connection. */
	stream?: Stream;
	offset: number;
};

type Request = {readonly time: number | undefined; resolve(): void};

/** The rotations that a remote log had before the start. They are read only when they are asked for, and are never live. */
export class RemoteRotations {
	readonly #context: SourceContext;
	readonly #options: SourceOptions;
	/** Those that are unread, oldest first. */
	#unread: Rotation[] | undefined;
	#requests: Request[] = [];
	/** The stream of the last one that was read in order. It ends once the next has opened. */
	#open: Stream | undefined;
	readonly #endings: Promise<void>[] = [];

	constructor(context: SourceContext, options: SourceOptions) {
		this.#context = context;
		this.#options = options;
	}

	get hasRequests(): boolean {
		return this.#requests.length > 0;
	}

	/** Finds them, once. */
	async list(remote: RemoteFile): Promise<void> {
		if (!this.#unread) {
			const files = (await remote.rotations()).filter(({size}) => size > 0).reverse();
			const times = await remote.modifiedOf(files.map(({path}) => path));
			this.#unread = files.map(({path, inode}, index) => ({
				name: posix.basename(path),
				inode,
				modified: times[index],
				offset: 0,
			}));
		}
	}

	offer(): void {
		const next = this.#unread?.at(-1);
		const older = next && {newest: next.modified ?? Date.now(), load: (time?: number) => this.load(time)};
		this.#context.channel.offerOlder?.(older);
	}

	mentionSince(earliest: number | undefined): void {
		if (earliest === undefined) {
			return;
		}

		const names = (this.#unread ?? []).filter(rotation => reaches(rotation, earliest)).map(({name}) => name);
		if (names.length > 0) {
			this.#context.sink.notice(`${this.#context.name}: ${describeRange(names)}`);
		}
	}

	/** The shell runs one command at a time, so this waits for `serve`. */
	load(time: number | undefined): Promise<void> {
		return new Promise(resolve => this.#requests.push({time, resolve}));
	}

	/** Reads the next rotation that was asked for. One at a time, so that new lines never wait long. */
	async serve(remote: RemoteFile): Promise<void> {
		const request = this.#requests[0];
		const next = this.#unread?.at(-1);
		if (!request) {
			return;
		}

		const isWanted = next !== undefined && (request.time === undefined || reaches(next, request.time));
		if (isWanted) {
			await this.#read(remote, next);
			this.#unread!.pop();
			await next.stream!.end();
			this.offer();
		}

		if (!isWanted || request.time === undefined) {
			this.#requests.shift()!.resolve();
		}
	}

	/** Reads all, oldest first. Call `endLast` once the log's own stream is open, so that a merge by time waits for it. */
	async readInOrder(remote: RemoteFile): Promise<void> {
		while (this.#unread?.length) {
			const oldest = this.#unread[0]!;
			this.#streamOf(oldest);
			this.endLast();
			this.#context.sink.ready();
			await this.#read(remote, oldest);
			this.#open = this.#unread.shift()!.stream;
		}
	}

	endLast(): void {
		if (this.#open) {
			this.#endings.push(this.#open.end());
			this.#open = undefined;
		}
	}

	async end(): Promise<void> {
		this.endLast();
		await Promise.all([...this.#endings, ...(this.#unread ?? []).map(({stream}) => stream?.end())]);
		this.#context.channel.offerOlder?.(undefined);
		for (const request of this.#requests.splice(0)) {
			request.resolve();
		}
	}

	#streamOf(rotation: Rotation): Stream {
		const {channel, sink, name, follow} = this.#context;
		// A damaged rotation is no fault of a log that is being followed.
		const status: typeof channel.status = (state, cause) =>
			follow ? sink.notice(`${name}: ${rotation.name}: ${cause}`) : channel.status(state, `${rotation.name}: ${cause}`);
		const info = {live: false, modified: rotation.modified, spool: true};
		rotation.stream ??= openDecoded({open: opened => channel.open(opened), status}, info, this.#options);
		return rotation.stream;
	}

	/** Compressed ones come as they are, and are unpacked here. */
	async #read(remote: RemoteFile, rotation: Rotation): Promise<void> {
		const stream = this.#streamOf(rotation);
		const file = (await remote.rotations()).find(({inode}) => inode === rotation.inode);
		const take = async (bytes: Buffer): Promise<void> => {
			rotation.offset += bytes.length;
			await stream.write(bytes);
		};

		if (!file || !(await remote.readFile(file.path, rotation.offset, take))) {
			const why = file ? 'cannot be read' : 'is gone';
			this.#context.sink.notice(`${this.#context.name}: its rotation ${rotation.name} ${why}`);
		}
	}
}

function reaches({modified}: Rotation, time: number): boolean {
	return modified === undefined || modified >= time;
}
