import {MINUTE} from '../../support/duration.ts';
import {plural} from '../../support/numbers.ts';
import {stampAt, type TimeText} from '../containers/lines.ts';
import type {FallbackChannel} from '../fallback-channel.ts';
import {K8S_PREFIX} from '../kinds.ts';
import {Losses} from '../losses.ts';
import type {Channel} from '../types.ts';
import type {Progress, Saved} from './checkpoint.ts';
import {type ClusterContext, PodContainerReader, type ReadingStart} from './container.ts';
import type {Note} from './notes.ts';
import type {ContainerState, Pod} from './pod.ts';
import {positionAt} from './position.ts';
import {Rollouts} from './rollouts.ts';
import {channelNameOf, type PodPlace} from './target.ts';

/** A note, and the container beside whose lines it stands. */
export type PlacedNote = {readonly note: Note; readonly reader: PodContainerReader; readonly live: boolean};

export type PodSetOptions = {
	readonly context: ClusterContext;
	readonly own: FallbackChannel;
	readonly saved: Saved;
	/** How far back to read what containers already hold. */
	readonly since: TimeText;
	/** Told when a container's reader has ended. */
	onEnd(reader: PodContainerReader): Promise<void>;
};

/** Each of these costs a connection. */
export const MOST_UNFINISHED = 500;
export const MOST_CONTAINERS = 2000;
const MOST_REMOVED_SHOWN = 100;
const MOST_NAMED = 3;
/** Allows for a cluster whose clock differs from this machine's. */
const CLOCK_SKEW_MS = 5 * MINUTE;

/** The containers that a source reads, kept in step with the cluster's pods. */
export class PodSet {
	readonly #options: PodSetOptions;
	/** By uid. */
	readonly #pods = new Map<string, Pod>();
	readonly #leftOut = new Map<string, Pod>();
	/** By the name of the channel, as are the next. */
	readonly #readers = new Map<string, PodContainerReader>();
	/** Containers that have been deleted, oldest first. */
	readonly #removed = new Map<string, {readonly channel: Channel; readonly progress: Progress}>();
	readonly #runs = new Set<Promise<void>>();
	readonly #rollouts = new Rollouts();
	readonly #newlyLeftOut = new Losses(() => this.#sayLeftOut());
	#hasListed = false;

	constructor(options: PodSetOptions) {
		this.#options = options;
	}

	get size(): number {
		return this.#pods.size + this.#leftOut.size;
	}

	/** The readers of a pod's containers, the main one first. Undefined for a pod that is not known. */
	readersOf({namespace, pod}: PodPlace): PodContainerReader[] | undefined {
		const isIt = ({containers: [main]}: Pod): boolean =>
			main!.fields.pod === pod && main!.fields.namespace === namespace;
		const found = [...this.#pods.values()].find(isIt) ?? [...this.#leftOut.values()].find(isIt);
		return found?.containers.flatMap(({fields}) => this.#readers.get(channelNameOf(fields)) ?? []);
	}

	/** Takes a whole list of the pods. Gives the rollouts among them. */
	replaceAll(pods: readonly Pod[]): PlacedNote[] {
		const uids = new Set(pods.map(({uid}) => uid));
		for (const pod of [...this.#pods.values(), ...this.#leftOut.values()]) {
			if (!uids.has(pod.uid)) {
				this.#remove(pod);
			}
		}

		const rollouts = this.apply(pods.map(pod => ({pod, isDeleted: false})));
		if (!this.#hasListed) {
			this.#forgetSaved();
		}

		this.#hasListed = true;
		return rollouts;
	}

	/** Takes changes to some pods. Gives the rollouts among them. */
	apply(changes: readonly {readonly pod: Pod; readonly isDeleted: boolean}[]): PlacedNote[] {
		const added = new Set<string>();
		const rollouts: PlacedNote[] = [];
		for (const {pod, isDeleted} of changes) {
			if (this.#pods.has(pod.uid)) {
				this.#read(pod);
			} else if (!this.#leftOut.has(pod.uid)) {
				added.add(pod.uid);
			}

			if (!this.#pods.has(pod.uid)) {
				this.#leftOut.set(pod.uid, pod);
			}

			if (isDeleted) {
				// One that came and went since the last look may still have a termination to tell.
				rollouts.push(...this.#admit());
				this.#remove(pod);
			}
		}

		rollouts.push(...this.#admit());
		this.#newlyLeftOut.add([...added].filter(uid => this.#leftOut.has(uid)).length);
		return rollouts;
	}

	async finished(): Promise<void> {
		await Promise.all(this.#runs);
	}

	/** Starts on the waiting pods that there is room for: first those that have crashed, then the newest. */
	#admit(): PlacedNote[] {
		if (this.#leftOut.size === 0) {
			return [];
		}

		const read = [...this.#pods.values()].flatMap(({containers}) => containers);
		let room = MOST_CONTAINERS - read.length;
		let unfinishedRoom = MOST_UNFINISHED - countUnfinished(read);
		const admitted: Pod[] = [];
		for (const pod of [...this.#leftOut.values()].sort(byUrgency)) {
			const unfinished = countUnfinished(pod.containers);
			if (pod.containers.length <= room && unfinished <= Math.max(0, unfinishedRoom)) {
				room -= pod.containers.length;
				unfinishedRoom -= unfinished;
				admitted.push(pod);
			}
		}

		const rollouts = this.#rolloutsAmong(admitted);
		for (const pod of admitted) {
			this.#leftOut.delete(pod.uid);
			this.#read(pod);
		}

		return rollouts.map(({note, pod, live}) => ({note, live, reader: this.readersOf(pod.containers[0]!.fields)![0]!}));
	}

	#rolloutsAmong(pods: readonly Pod[]): {note: Note; pod: Pod; live: boolean}[] {
		const earlier = [...this.#pods.values()];
		const rollouts: {note: Note; pod: Pod; live: boolean}[] = [];
		for (const pod of pods.toSorted((a, b) => a.createdAt - b.createdAt)) {
			const note = this.#rollouts.add(pod, earlier);
			const [main] = pod.containers;
			const wasRead = this.#progressOf(channelNameOf(main!.fields))?.podUid === pod.uid;
			earlier.push(pod);
			if (note && !wasRead) {
				rollouts.push({note, pod, live: this.#isNew(pod.createdAt)});
			}
		}

		return rollouts;
	}

	#read(pod: Pod): void {
		this.#pods.set(pod.uid, pod);
		for (const state of pod.containers) {
			const name = channelNameOf(state.fields);
			const reader = this.#readers.get(name);
			if (reader && !reader.isDone) {
				reader.update(state);
			} else {
				this.#startReader(name, state);
			}
		}
	}

	#startReader(name: string, state: ContainerState): void {
		const {context, own} = this.#options;
		const reader = new PodContainerReader(state, own.part(name), this.#startOf(name, state), context);
		const run = this.#run(name, reader).finally(() => this.#runs.delete(run));
		this.#removed.delete(name);
		this.#readers.set(name, reader);
		this.#runs.add(run);
	}

	async #run(name: string, reader: PodContainerReader): Promise<void> {
		const {context, onEnd} = this.#options;
		await reader.run();
		if (!context.follow || context.signal.aborted) {
			return;
		}

		await onEnd(reader);
		if (this.#readers.get(name) !== reader) {
			return;
		}

		this.#readers.delete(name);
		this.#removed.set(name, {channel: reader.channel, progress: reader.progress});
		if (this.#removed.size > MOST_REMOVED_SHOWN) {
			const [oldest, {channel}] = this.#removed.entries().next().value!;
			this.#removed.delete(oldest);
			channel.close();
		}
	}

	#startOf(name: string, {podUid, podCreatedAt}: ContainerState): ReadingStart {
		const {saved, since} = this.#options;
		const {listedAt} = saved.watched;
		const from = (live: boolean, stamp: TimeText): ReadingStart => {
			return {live, podUid, position: positionAt(stamp), reported: undefined};
		};

		const progress = this.#progressOf(name);
		if (progress) {
			return {...progress, live: true};
		}

		if (this.#isNew(podCreatedAt)) {
			return from(true, '');
		}

		// An old pod that the earlier run did not read, as at the limit, has news only from the stop on.
		return listedAt !== undefined && !this.#hasListed ? from(true, stampAt(listedAt)) : from(false, since);
	}

	#progressOf(name: string): Progress | undefined {
		return (this.#readers.get(name) ?? this.#removed.get(name))?.progress ?? this.#options.saved.containers.get(name);
	}

	#isNew(createdAt: number): boolean {
		const {listedAt} = this.#options.saved.watched;
		return listedAt !== undefined && createdAt >= listedAt - CLOCK_SKEW_MS;
	}

	#remove({uid, containers}: Pod): void {
		this.#leftOut.delete(uid);
		if (!this.#pods.delete(uid)) {
			return;
		}

		for (const {fields} of containers) {
			const reader = this.#readers.get(channelNameOf(fields));
			if (reader?.state.podUid === uid) {
				reader.remove();
			}
		}
	}

	#forgetSaved(): void {
		const {saved, context} = this.#options;
		for (const name of saved.running) {
			if (this.#readers.get(name)?.state.podUid !== saved.containers.get(name)!.podUid) {
				context.noteLost();
			}
		}

		saved.containers.clear();
	}

	#sayLeftOut(): void {
		const {name, sink} = this.#options.context;
		const pods = [...this.#leftOut.values()].map(({containers}) => containers);
		if (pods.length === 0) {
			return;
		}

		const names = pods.slice(0, MOST_NAMED).map(([main]) => main!.fields.pod);
		const which = `${plural(pods.length, 'pod')} (${names.join(', ')}${pods.length > MOST_NAMED ? ', …' : ''})`;
		const limit = `the limit of ${MOST_UNFINISHED} running containers and ${MOST_CONTAINERS} in all`;
		const count = plural(pods.flat().length, 'container');
		sink.notice(`${name}: ${count} of ${which} left out at ${limit}; choose some with ${K8S_PREFIX}GLOB or --selector`);
	}
}

function countUnfinished(containers: readonly ContainerState[]): number {
	return containers.filter(({isFinished}) => !isFinished).length;
}

function byUrgency(a: Pod, b: Pod): number {
	return Number(hasCrashed(b)) - Number(hasCrashed(a)) || b.createdAt - a.createdAt;
}

function hasCrashed({containers}: Pod): boolean {
	return containers.some(({previousEnd, currentEnd}) => Boolean((currentEnd ?? previousEnd)?.exitCode));
}
