import {type MessageToken, templateOf, tokenize, WILDCARD} from '../../formats/templates/tokens.ts';
import {hashRequest, requestTemplate} from '../../formats/templates/web.ts';
import {hashShape, MESSAGE_LIMIT, shapeHash} from '../../formats/templates/words.ts';
import {decodeText} from '../../formats/text.ts';
import type {Batch} from '../../records/batch.ts';
import {startOf} from '../../support/clean.ts';

/** The records of one message template. */
export type Group = {
	readonly id: number;
	template: string;
	/** Whether any of its records was there before the start. */
	old: boolean;
	/** Set once it has turned out to be part of a wider group: see `resolve`. */
	mergedInto: Group | undefined;
	evicted: boolean;
	/** Empty for a web request, whose template is fixed. */
	readonly tokens: MessageToken[];
	readonly bucket: string;
	/** Its count, halved at each eviction, so that old fame fades. */
	weight: number;
};

export const MOST_GROUPS = 4000;
const MOST_IN_BUCKET = 256;
const CACHE_SLOTS = 1 << 15;
/** This many different words in one place of otherwise equal messages show that place to be a variable. */
const VARIETY = 4;

/**
 * Finds message templates online. Values are masked by their shape; names merge on the second sighting; plain words
 * merge only on evidence, so that "disk full" and "disk ok" stay apart.
 */
export class Miner {
	/** Changes whenever groups merge or are evicted. */
	revision = 0;
	readonly #buckets = new Map<string, Group[]>();
	readonly #cacheKeys = new Int32Array(CACHE_SLOTS * 2);
	readonly #cache = new Array<Group | undefined>(CACHE_SLOTS).fill(undefined);
	#size = 0;
	#nextId = 1;

	/** The record's group, made if it is the first of its kind. */
	groupOf(batch: Batch, index: number): Group {
		const group = this.#lookUp(batch, index, true)!;
		group.weight++;
		return group;
	}

	/** The record's group if it has one already. */
	find(batch: Batch, index: number): Group | undefined {
		return this.#lookUp(batch, index, false);
	}

	/** Every template, for `load`. */
	save(): string[] {
		return [...this.#buckets.values()].flat().map(group => this.describe(group));
	}

	load(saved: readonly string[]): void {
		for (const description of saved) {
			this.learn(description).old = true;
		}
	}

	/** A group as text: `w` and a web template, or `m` and a message template. */
	describe(group: Group): string {
		return `${group.bucket.startsWith('w') ? 'w' : 'm'}${group.template}`;
	}

	/** The group for a description, which may come from another miner. */
	learn(description: string): Group {
		if (description.startsWith('w')) {
			return this.#request(description.slice(1), true)!;
		}

		const bytes = Buffer.from(description.slice(1).replaceAll(WILDCARD, '0'));
		return this.#message(tokenize(bytes, 0, bytes.length), true)!;
	}

	#lookUp(batch: Batch, index: number, create: boolean): Group | undefined {
		let {bytes} = batch;
		let start = batch.rows.messageStart[index]!;
		let end = batch.rows.messageEnd[index]!;
		if (start < 0) {
			bytes = Buffer.from(messageOf(batch, index));
			start = 0;
			end = bytes.length;
		}

		end = Math.min(end, start + MESSAGE_LIMIT);
		const status = batch.rows.status[index]!;
		if (status === 0) {
			hashShape(bytes, start, end);
		} else {
			hashRequest(bytes, start, end, status);
		}

		const first = shapeHash[0]!;
		const second = shapeHash[1]!;
		const slot = Math.imul(first, 0x9e_37_79_b1) >>> 17;
		const cached = this.#cache[slot];
		const current = cached !== undefined && !cached.evicted && cached.mergedInto === undefined;
		if (current && this.#cacheKeys[slot * 2] === first && this.#cacheKeys[slot * 2 + 1] === second) {
			return cached;
		}

		const group =
			status === 0
				? this.#message(tokenize(bytes, start, end), create)
				: this.#request(requestTemplate(status), create);
		this.#cache[slot] = group;
		this.#cacheKeys[slot * 2] = first;
		this.#cacheKeys[slot * 2 + 1] = second;
		return group;
	}

	#request(template: string, create: boolean): Group | undefined {
		const bucket = `w${template}`;
		return this.#buckets.get(bucket)?.[0] ?? (create ? this.#create(bucket, [], template) : undefined);
	}

	#message(tokens: MessageToken[], create: boolean): Group | undefined {
		const bucket = `m${tokens.length} ${tokens[0]?.kind === 'word' ? tokens[0].text : ''}`;
		const siblings = new Map<number, Group[]>();
		for (const group of this.#buckets.get(bucket) ?? []) {
			const place = difference(group.tokens, tokens);
			if (place === SAME) {
				return create ? widen(group, tokens) : group;
			}

			if (place >= 0) {
				siblings.set(place, [...(siblings.get(place) ?? []), group]);
			}
		}

		if (!create) {
			return undefined;
		}

		const words = tokens.filter(({kind}) => kind === 'word').length;
		const alike = [...siblings.values()].find(groups => groups.length + 1 >= VARIETY * (words > 3 ? 1 : 3));
		return alike ? this.#merge(alike, tokens) : this.#create(bucket, tokens, templateOf(tokens));
	}

	#merge([kept, ...others]: Group[], tokens: MessageToken[]): Group {
		const group = widen(kept!, tokens);
		for (const other of others) {
			widen(group, other.tokens);
			group.weight += other.weight;
			group.old ||= other.old;
			other.mergedInto = group;
			this.#remove(other);
		}

		return group;
	}

	#create(bucket: string, tokens: MessageToken[], template: string): Group {
		if (this.#size >= MOST_GROUPS) {
			this.#evict([...this.#buckets.values()].flat());
		} else if ((this.#buckets.get(bucket)?.length ?? 0) >= MOST_IN_BUCKET) {
			this.#evict([...this.#buckets.get(bucket)!]);
		}

		const id = this.#nextId++;
		const group = {id, template, old: false, mergedInto: undefined, evicted: false, tokens, bucket, weight: 0};
		this.#buckets.set(bucket, [...(this.#buckets.get(bucket) ?? []), group]);
		this.#size++;
		return group;
	}

	/** Drops the rarest quarter, the oldest of them first. */
	#evict(groups: Group[]): void {
		groups.sort((a, b) => a.weight - b.weight || a.id - b.id);
		for (const [rank, group] of groups.entries()) {
			group.weight = Math.ceil(group.weight / 2);
			if (rank < groups.length / 4) {
				group.evicted = true;
				group.tokens.length = 0;
				this.#remove(group);
			}
		}
	}

	#remove(group: Group): void {
		const bucket = this.#buckets.get(group.bucket)!;
		bucket.splice(bucket.indexOf(group), 1);
		if (bucket.length === 0) {
			this.#buckets.delete(group.bucket);
		}

		this.#size--;
		this.revision++;
	}
}

/** The group that this one is now part of. */
export function resolve(group: Group): Group {
	return group.mergedInto ? resolve(group.mergedInto) : group;
}

/** As much of a record's message as decides its group, in a string that keeps no larger one alive. */
export function messageOf(batch: Batch, index: number): string {
	const start = batch.rows.messageStart[index]!;
	if (start < 0 || batch.rows.status[index] !== 0) {
		return startOf(batch.record(index).message.split('\n', 1)[0]!, MESSAGE_LIMIT);
	}

	return decodeText(batch.bytes, start, Math.min(batch.rows.messageEnd[index]!, start + MESSAGE_LIMIT));
}

const SAME = -1;
const UNLIKE = -2;

/** `SAME` if the message fits the template, the place of the one word that differs, or `UNLIKE`. */
function difference(template: readonly MessageToken[], tokens: readonly MessageToken[]): number {
	let place = SAME;
	for (let index = 0; index < tokens.length; index++) {
		const known = template[index]!;
		const token = tokens[index]!;
		if (known.text === token.text) {
			continue;
		}

		if (known.kind === 'mark' || token.kind === 'mark') {
			return UNLIKE;
		}

		if (known.kind === 'value' || (known.kind === 'name' && token.kind !== 'word')) {
			continue;
		}

		if (place !== SAME) {
			return UNLIKE;
		}

		place = index;
	}

	return place;
}

function widen(group: Group, tokens: readonly MessageToken[]): Group {
	for (const [index, known] of group.tokens.entries()) {
		if (known.kind !== 'value' && known.text !== tokens[index]!.text) {
			known.text = WILDCARD;
			known.kind = 'value';
			group.template = templateOf(group.tokens);
		}
	}

	return group;
}
