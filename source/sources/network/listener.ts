import {type Attempts, keepTrying} from '../retry.ts';
import type {Source, SourceOptions} from '../types.ts';

/** A source that listens until it is stopped. `listen` calls `listening` once it has its port. */
export function listenerSource(
	name: string,
	options: SourceOptions,
	listen: (attempts: Attempts, listening: () => void) => Promise<void>,
): Source {
	return {
		name,
		async run(sink, signal) {
			const attempts = {sink, channel: sink.channel(name), signal, follow: options.follow};
			sink.ready();
			await keepTrying(attempts, () =>
				listen(attempts, () => {
					attempts.channel.status('reading');
					if (!options.follow) {
						sink.notice(`${name}: a listener has no end; reading until Ctrl-C`);
					}
				}),
			);
		},
	};
}
