import {createContext, useContext, useSyncExternalStore} from 'react';
import type {ScreenSnapshot} from '../screen-snapshot.ts';
import type {SnapshotStore} from '../snapshots.ts';

export const SnapshotContext = createContext<SnapshotStore<ScreenSnapshot> | undefined>(undefined);

/** One part of the screen's snapshot. The component renders again only when that part changes. */
export function useSnapshot<Part>(select: (screen: ScreenSnapshot) => Part): Part {
	const store = useContext(SnapshotContext)!;
	return useSyncExternalStore(store.subscribe, () => select(store.current));
}
