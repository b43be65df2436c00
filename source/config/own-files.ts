import type {Config} from './load.ts';

/** The paths that the subscribers write. Their rotated copies start with the same text. */
export function ownFiles(config: Config): string[] {
	return Object.values(config.subscribers).flatMap(({writes}) => writes ?? []);
}
