import {contextOf, keepTrying, type SourceContext} from '../retry.ts';
import type {Source, SourceOptions} from '../types.ts';

/** A source that listens until it is stopped. `listen` calls `listening` once it has its port. */
export function listenerSource(
	name: string,
	options: SourceOptions,
	listen: (context: SourceContext, listening: () => void) => Promise<void>,
): Source {
	return {
		name,
		async run(sink, signal) {
			const context = contextOf(name, sink, signal, options.follow);
			sink.ready();
			await keepTrying(context, () =>
				listen(context, () => {
					context.channel.status('reading');
					if (!options.follow) {
						sink.notice(`${name}: a listener has no end; reading until Ctrl-C`);
					}
				}),
			);
		},
	};
}
