import {sleep} from '../../support/backoff.ts';
import {causeOf} from '../../support/errors.ts';
import {plural} from '../../support/numbers.ts';
import type {FallbackChannel} from '../fallback-channel.ts';
import {K8S_PREFIX} from '../kinds.ts';
import {keepTrying, overriding} from '../retry.ts';
import type {Channel} from '../types.ts';
import {ApiFault} from './api.ts';
import type {Watched} from './checkpoint.ts';
import {Collection, compareVersions, type Metadata} from './collection.ts';
import type {ClusterContext, PodContainerReader} from './container.ts';
import {type Note, NoteStream} from './notes.ts';
import type {PlacedNote, PodSet} from './pod-set.ts';
import type {PodPlace} from './target.ts';

type ApiEvent = {
	readonly metadata: Metadata;
	readonly involvedObject: {
		readonly kind?: string;
		readonly name?: string;
		readonly fieldPath?: string;
	};
	readonly reason?: string;
	readonly message?: string;
	readonly count?: number;
	readonly lastTimestamp?: string | null;
	readonly eventTime?: string | null;
	readonly series?: {readonly count?: number; readonly lastObservedTime?: string};
};

/** `version` is set for an event. Without a reader, the note is of something that has no log here. */
type Entry = {
	readonly note: Note;
	readonly live: boolean;
	readonly reader?: PodContainerReader;
	readonly version?: string;
};

export type EventOptions = {
	readonly context: ClusterContext;
	readonly own: FallbackChannel;
	readonly pods: PodSet;
	readonly watched: Watched;
	/** Undefined for all namespaces. */
	readonly namespace: string | undefined;
	/** Whether to show the events of an object that is not among the pods. */
	wantsOther(place: PodPlace): boolean;
};

const MOST_LISTED = 5000;
/** A pod's first event can arrive before the pod does. */
const NEW_POD_MS = 500;
const FORBIDDEN = 403;
const ERROR_REASONS = new Set(['Evicted', 'Failed', 'OOMKilling', 'SystemOOM', 'BackoffLimitExceeded']);

/** Makes Warning events and rollouts into records, each in the channel of its container. */
export class EventLog {
	readonly #options: EventOptions;
	readonly #events: Collection<ApiEvent>;
	/** In a merge by time, all these records are one sequence. */
	readonly #lane = {};
	/** The key `undefined` has the stream of the objects that are no pods, or no longer. */
	readonly #streams = new Map<PodContainerReader | undefined, NoteStream>();

	constructor(options: EventOptions) {
		this.#options = options;
		this.#events = new Collection(options.context.api, options.namespace, 'events', {fieldSelector: 'type=Warning'});
	}

	/** `rollouts` are those in the first list of pods. */
	async run(rollouts: readonly PlacedNote[]): Promise<void> {
		const {context} = this.#options;
		const {follow, signal, sink, name} = context;
		// It has no bytes. While it is open, a merge by time waits for the first events.
		const placeholder = context.channel.open({live: false, lane: this.#lane});
		let first: readonly Entry[] | undefined = rollouts;
		const writeListed = async (listed: readonly Entry[]): Promise<void> => {
			const entries = [...(first ?? []), ...listed];
			const isFirst = first !== undefined;
			first = undefined;
			await this.write(entries.sort(entries.some(({live}) => live) ? byVersion : byTime));
			if (isFirst) {
				await Promise.all([this.end(), placeholder.end()]);
			}
		};

		// Events are an extra, so their faults are notices, and fail nothing.
		let lastCause: string | undefined;
		const status: Channel['status'] = (_, cause) => {
			if (cause !== undefined && cause !== lastCause) {
				sink.notice(`${name}: Warning events are left out: ${cause}`);
			}

			lastCause = cause;
		};

		await keepTrying({...context, channel: overriding(context.channel, {status})}, async () => {
			try {
				do {
					await writeListed(await this.#list());
					this.#noteVersion(this.#events.version);
					await this.#watch();
				} while (follow && !signal.aborted);
			} catch (error) {
				await writeListed([]);
				if (error instanceof ApiFault && error.code === FORBIDDEN) {
					status('failed', causeOf(error));
					return;
				}

				// The list of pods fails too then, and says why.
				const isSaidElsewhere = follow && error instanceof ApiFault && error.isShared;
				lastCause = isSaidElsewhere ? causeOf(error) : lastCause;
				throw error;
			}
		});
		await writeListed([]);
	}

	async forget(reader: PodContainerReader): Promise<void> {
		const stream = this.#streams.get(reader);
		this.#streams.delete(reader);
		await stream?.end();
	}

	/** A later record opens a new stream. */
	async end(): Promise<void> {
		await Promise.all([...this.#streams.values()].map(stream => stream.end()));
	}

	async #list(): Promise<Entry[]> {
		const {context, watched} = this.#options;
		const {eventVersion} = watched;
		let entries: Entry[] = [];
		let dropped = 0;
		for await (const events of this.#events.list(context.signal)) {
			const news = events.filter(({metadata}) => compareVersions(metadata.resourceVersion, eventVersion ?? '') > 0);
			entries.push(...news.flatMap(event => this.#entryOf(event, eventVersion !== undefined) ?? []));
			if (entries.length > MOST_LISTED) {
				dropped += entries.length - MOST_LISTED;
				entries = entries.sort(byTime).slice(-MOST_LISTED);
			}
		}

		if (dropped > 0) {
			context.sink.notice(`${context.name}: ${plural(dropped, 'older event')} left out at the limit of ${MOST_LISTED}`);
		}

		return entries;
	}

	async #watch(): Promise<void> {
		const {context, pods} = this.#options;
		if (!context.follow) {
			return;
		}

		for await (const changes of this.#events.watch(context.signal)) {
			const events = changes.filter(({type}) => type !== 'DELETED').map(({object}) => object);
			if (events.some(event => event.involvedObject.kind === 'Pod' && !pods.readersOf(placeOf(event)))) {
				await sleep(NEW_POD_MS, context.signal);
			}

			await this.write(events.flatMap(event => this.#entryOf(event, true) ?? []));
		}
	}

	#entryOf(event: ApiEvent, live: boolean): Entry | undefined {
		const {pods, wantsOther} = this.#options;
		const {kind = '', name = '', fieldPath} = event.involvedObject;
		const {namespace, resourceVersion: version} = event.metadata;
		const note = noteOf(event);
		const readers = kind === 'Pod' ? pods.readersOf(placeOf(event)) : undefined;
		if (readers) {
			// Such as `spec.containers{app}`.
			const container = /\{(.+)\}/.exec(fieldPath ?? '')?.[1];
			const reader = readers.find(({state}) => container === undefined || state.fields.container === container);
			return reader && {note, live, reader, version};
		}

		if (!wantsOther(placeOf(event))) {
			return undefined;
		}

		const fields = {...note.fields, namespace, object: `${kind}/${name}`, pod: kind === 'Pod' ? name : undefined};
		return {note: {...note, fields}, live, version};
	}

	async write(entries: readonly Entry[]): Promise<void> {
		for (const {note, live, reader, version} of entries) {
			if (this.#options.context.signal.aborted) {
				return;
			}

			await this.#streamOf(reader).write(note, {live, lane: this.#lane, fields: reader?.state.fields});
			if (live && version) {
				this.#options.watched.eventVersion = version;
			}

			if (reader?.isDone) {
				await this.forget(reader);
			}
		}
	}

	#noteVersion(version: string): void {
		if (!this.#options.context.signal.aborted) {
			this.#options.watched.eventVersion = version;
		}
	}

	#streamOf(reader: PodContainerReader | undefined): NoteStream {
		const {own, namespace = '*'} = this.#options;
		let stream = this.#streams.get(reader);
		if (!stream) {
			stream = new NoteStream(reader?.channel ?? own.part(`${K8S_PREFIX}${namespace}/events`));
			this.#streams.set(reader, stream);
		}

		return stream;
	}
}

function noteOf({metadata, reason = 'Warning', message = '', count, lastTimestamp, eventTime, series}: ApiEvent): Note {
	return {
		time: Date.parse(series?.lastObservedTime ?? lastTimestamp ?? eventTime ?? metadata.creationTimestamp),
		level: ERROR_REASONS.has(reason) ? 'error' : 'warn',
		message: `${reason}: ${message.trim()}`,
		fields: {kind: 'event', reason, count: series?.count ?? count},
	};
}

function placeOf({metadata, involvedObject}: ApiEvent): PodPlace {
	return {namespace: metadata.namespace, pod: involvedObject.name ?? ''};
}

function byTime(a: Entry, b: Entry): number {
	return a.note.time - b.note.time;
}

/** The order in which a checkpoint can pass them. */
function byVersion(a: Entry, b: Entry): number {
	return compareVersions(a.version ?? '', b.version ?? '');
}
