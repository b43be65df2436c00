import {type FileStat, isSameStat} from '../disk/stat.ts';

/** What a path held at two moments. */
export type Transition<File> = {
	readonly file: File;
	readonly before: FileStat | undefined;
	readonly after: FileStat | undefined;
};

export type FileEvent<File> = {
	readonly kind: 'created' | 'modified' | 'moved' | 'deleted';
	readonly file: File;
	readonly from?: File;
	readonly size?: number;
};

/** The events that explain a set of transitions, moves first. A file saved by way of a new one counts as modified. */
export function diff<File>(transitions: readonly Transition<File>[]): FileEvent<File>[] {
	const left = new Map(
		transitions.filter(({before, after}) => before && before.id !== after?.id).map(one => [one.before!.id, one]),
	);
	const sources = new Set<Transition<File>>();
	const moves = new Map<Transition<File>, FileEvent<File>>();
	for (const target of transitions) {
		const source = target.after && left.get(target.after.id);
		if (source && isSameFile(source.before!, target.after!)) {
			sources.add(source);
			moves.set(target, {kind: 'moved', file: target.file, from: source.file, size: target.after!.size});
		}
	}

	const others = transitions.flatMap((transition): FileEvent<File>[] => {
		const {file, after} = transition;
		const before = sources.has(transition) ? undefined : transition.before;
		if (moves.has(transition) || isSameStat(before, after)) {
			return [];
		}

		return [after ? {kind: before ? 'modified' : 'created', file, size: after.size} : {kind: 'deleted', file}];
	});
	return [...moves.values(), ...others];
}

// The inode of a deleted file often goes to the very next one.
function isSameFile(before: FileStat, after: FileStat): boolean {
	return before.born === after.born || isSameStat(before, after);
}
