import type {Config} from './load.ts';

/** The paths that the subscribers write. */
export function ownFiles(config: Config): string[] {
	return Object.values(config.subscribers).flatMap(({writes}) => writes ?? []);
}
