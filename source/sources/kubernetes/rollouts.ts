import {MINUTE} from '../../support/duration.ts';
import {RecentMap} from '../../support/recent-map.ts';
import type {Note} from './notes.ts';
import type {Pod} from './pod.ts';

const MOST_WORKLOADS = 2000;
/** A workload that came up with the oldest pods is no change to anything that ran before. */
const FIRST_PODS_MS = MINUTE;

type Revision = Pick<Pod, 'revision' | 'images'>;

/** Finds rollouts from pods alone, since a user may have no right to see Deployments. */
export class Rollouts {
	/** For each workload, the revision that began last. The workload that was seen last comes last. */
	readonly #newest = new RecentMap<string, Revision>(MOST_WORKLOADS);
	#firstCreatedAt = Number.POSITIVE_INFINITY;

	/** Takes each new pod, the oldest first. Gives a note if it is the first of its revision among `others`. */
	add(pod: Pod, others: Iterable<Pod>): Note | undefined {
		const {createdAt, revision, images} = pod;
		this.#firstCreatedAt = Math.min(this.#firstCreatedAt, createdAt);
		const key = workloadKeyOf(pod);
		const before = this.#newest.get(key);
		const isKnown = (other: Pod): boolean => other.revision === revision && workloadKeyOf(other) === key;
		if (revision === undefined || before?.revision === revision || [...others].some(isKnown)) {
			return undefined;
		}

		this.#newest.set(key, {revision, images});

		if (!before && createdAt - this.#firstCreatedAt < FIRST_PODS_MS) {
			return undefined;
		}

		const message = describeRollout(pod.containers[0]!.fields.workload, images, before?.images);
		return {time: createdAt, level: 'info', message, fields: {kind: 'rollout', reason: 'Rollout'}};
	}
}

function describeRollout(workload: string, images: readonly string[], before?: readonly string[]): string {
	if (!before) {
		return `Rollout or fresh start of ${workload}: its oldest pod has ${images.join(', ')}`;
	}

	const added = images.filter(image => !before.includes(image));
	const replaced = before.filter(image => !images.includes(image));
	if (added.length === 0) {
		return `Rollout of ${workload}: a new revision with the same images`;
	}

	return `Rollout of ${workload}: ${added.join(', ')} ${replaced.length > 0 ? `replaces ${replaced.join(', ')}` : 'is added'}`;
}

function workloadKeyOf({containers}: Pod): string {
	const {namespace, workload} = containers[0]!.fields;
	return `${namespace}/${workload}`;
}
