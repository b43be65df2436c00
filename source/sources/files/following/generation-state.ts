import type {Peek} from '../disk/peek.ts';

/** Where a generation's bytes are. Only `Generation` changes it, by the transitions below. */
export type GenerationState =
	/** An old rotation, which was passed over without being read. */
	| {readonly kind: 'skipped'}
	/** In its own file, under whatever name. A writer may add to it. */
	| {readonly kind: 'present'}
	/** Its file has become shorter, but starts alike. A network mount can report an old size for a moment. */
	| {readonly kind: 'shrunk'; readonly since: number}
	/** Its file has no name any more, but is still open. */
	| {readonly kind: 'deleted'}
	/** Its file was truncated. A copy is left, which nobody writes to. */
	| {readonly kind: 'copied'}
	/** No file has it at the same offsets. It may be in a compressed one, or come back with its volume. */
	| {readonly kind: 'lost'; readonly wasDeleted: boolean; readonly archive: Peek | undefined};

export const SKIPPED: GenerationState = {kind: 'skipped'};
export const PRESENT: GenerationState = {kind: 'present'};

/** Its file has proved to hold all that was read of it. */
export function afterProof(state: GenerationState, isDeleted: boolean): GenerationState {
	if (state.kind === 'copied' || state.kind === 'skipped') {
		return state;
	}

	return isDeleted ? {kind: 'deleted'} : PRESENT;
}

export function afterShrinking(state: GenerationState): GenerationState {
	return state.kind === 'shrunk' ? state : {kind: 'shrunk', since: performance.now()};
}

/** A search has found its bytes: in its own file, or else in a copy. */
export function afterFinding(state: GenerationState, isOwnFile: boolean): GenerationState {
	if (state.kind === 'copied' || !isOwnFile) {
		return {kind: 'copied'};
	}

	return state.kind === 'skipped' ? state : PRESENT;
}

export function afterLoss(state: GenerationState, archive?: Peek): GenerationState {
	return {kind: 'lost', wasDeleted: wasDeleted(state), archive};
}

/** Its inode may then belong to another file. */
export function wasDeleted(state: GenerationState): boolean {
	return state.kind === 'deleted' || (state.kind === 'lost' && state.wasDeleted);
}
