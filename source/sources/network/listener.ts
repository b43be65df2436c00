import {type Attempts, keepTrying} from '../retry.ts';
import type {Source, SourceOptions} from '../types.ts';

const NOTICE_EVERY_MS = 5000;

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

/** Counts what was lost and tells of it: at once the first time, and then no more than every few seconds. */
export class Losses {
	readonly #tell: (count: number) => void;
	#count = 0;
	#timer: NodeJS.Timeout | undefined;

	constructor(tell: (count: number) => void) {
		this.#tell = tell;
	}

	add(count = 1): void {
		this.#count += count;
		if (!this.#timer && this.#count > 0) {
			this.flush();
			this.#timer = setTimeout(() => {
				this.#timer = undefined;
				this.add(0);
			}, NOTICE_EVERY_MS).unref();
		}
	}

	flush(): void {
		if (this.#count > 0) {
			this.#tell(this.#count);
			this.#count = 0;
		}
	}
}
