import {overriding, type SourceContext} from './retry.ts';
import type {Channel, ChannelState, Sink, SourceOptions} from './types.ts';

/** `journal` for `journal:`, since messages put a colon after the name. */
export function ownChannelName(sourceName: string): string {
	return sourceName.replace(/:$/, '');
}

/**
 * The own channel of a source that feeds many others, such as `journal:` with its units. It shows the source's faults,
 * and stands in the list of sources only while there is a fault or no other channel.
 */
export class FallbackChannel {
	readonly context: SourceContext;
	#channel: Channel;
	#state: ChannelState = 'reading';
	#hasOthers = false;
	#isShared = false;
	#isHidden = false;

	constructor(sourceName: string, sink: Sink, signal: AbortSignal, {follow}: SourceOptions) {
		const name = ownChannelName(sourceName);
		this.#channel = sink.channel(name);
		const channel = overriding(this.#channel, {status: (state, cause) => this.#setStatus(state, cause)});
		this.context = {name, sink, signal, follow, channel};
	}

	/** The channel of one of the source's parts. It is the source's own where the user named just that part. */
	part(name: string): Channel {
		if (name === this.context.name) {
			this.#isShared = true;
		} else {
			this.#hasOthers = true;
		}

		this.#update();
		return this.context.sink.channel(name);
	}

	#setStatus(state: ChannelState, cause?: string): void {
		this.#state = state;
		if (this.#isNeeded) {
			this.#update();
		}

		// Before it is hidden again, so that whoever heard of a fault hears of its end.
		this.#channel.status(state, cause);
		this.#update();
	}

	get #isNeeded(): boolean {
		const isWell = this.#state === 'reading' || this.#state === 'ended';
		return this.#isShared || !this.#hasOthers || !isWell;
	}

	#update(): void {
		if (this.#isHidden && this.#isNeeded) {
			this.#channel = this.context.sink.channel(this.context.name);
		} else if (!this.#isHidden && !this.#isNeeded) {
			this.#channel.close();
		}

		this.#isHidden = !this.#isNeeded;
	}
}
