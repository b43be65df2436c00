import type {Checkpoint} from '../../types.ts';
import {type Fingerprint, formatMark, NO_MARK, parseMark} from '../disk/fingerprints.ts';
import {Generation} from './generation.ts';

export type Restored = {
	readonly generation: Generation;
	/** Where the bytes end that were there before the first start. */
	readonly backlog: number;
	/** Rotations of the same log that were read, or were never to be. */
	readonly others: readonly Generation[];
};

export type Position = {
	readonly offset: number;
	/** Undefined for a decoded stream, whose offsets are not the file's. */
	readonly tail: Fingerprint | undefined;
	readonly backlog: number;
	readonly relatives: readonly Generation[];
};

const KIND = 'file/1';
const MOST_OTHERS = 8;

export function checkpointOf(generation: Generation, {offset, tail, backlog, relatives}: Position): Checkpoint {
	const others = relatives.filter(other => other !== generation && other.content.length > 0).slice(-MOST_OTHERS);
	return {
		kind: KIND,
		origin: generation.origin,
		path: generation.path,
		id: generation.id,
		size: generation.size,
		modified: generation.modified,
		head: formatMark(generation.head),
		...(generation.unpackedHead && {unpackedHead: formatMark(generation.unpackedHead)}),
		...(tail && {tail: formatMark(tail)}),
		offset,
		backlog,
		others: others.map(other => `${other.id}/${formatMark(other.content)}`).join(' '),
	};
}

/** Undefined for one that is damaged or of another kind. */
export function restore(checkpoint: Checkpoint): Restored | undefined {
	const {origin, path, id, size, modified, offset, backlog} = checkpoint;
	const head = parseMark(String(checkpoint.head));
	const hasNames = typeof origin === 'string' && typeof path === 'string' && typeof id === 'string';
	const hasNumbers = isCount(size) && isCount(offset) && isCount(backlog) && typeof modified === 'number';
	if (checkpoint.kind !== KIND || !head || !hasNames || !hasNumbers) {
		return undefined;
	}

	const tail = parseMark(String(checkpoint.tail));
	const generation = Object.assign(new Generation(origin), {path, id, size, modified, head, delivered: offset});
	generation.unpackedHead = parseMark(String(checkpoint.unpackedHead));
	generation.offset = tail ? offset : 0;
	generation.tail = tail ?? NO_MARK;
	// Marked as deleted, since only their first bytes are known: enough to pass them over, not to read on in them.
	const others = String(checkpoint.others)
		.split(' ')
		.flatMap(text => {
			const [otherId, mark] = text.split('/');
			const otherHead = parseMark(mark ?? '');
			return otherHead ? [Object.assign(new Generation(origin), {id: otherId!, head: otherHead, isDeleted: true})] : [];
		});
	return {generation, backlog, others};
}

function isCount(value: unknown): value is number {
	return Number.isSafeInteger(value) && (value as number) >= 0;
}
