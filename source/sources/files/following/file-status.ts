import type {Channel, ChannelState} from '../../types.ts';
import type {FollowContext} from './context.ts';

/** A file's channel and its state. A file that was only found gets no channel until there is something to read. */
export class FileStatus {
	readonly name: string;
	readonly #isNamed: boolean;
	readonly #context: FollowContext;
	#channel: Channel | undefined;
	#state: ChannelState | undefined;
	#cause: string | undefined;

	constructor(name: string, isNamed: boolean, context: FollowContext) {
		this.name = name;
		this.#isNamed = isNamed;
		this.#context = context;
	}

	get channel(): Channel {
		this.#channel ??= this.#context.sink.channel(this.name);
		return this.#channel;
	}

	reading(): void {
		this.#set('reading');
	}

	/** A fault stays on show. */
	ended(): void {
		if (this.#state === 'reading') {
			this.#set('ended');
		}
	}

	missing(cause = 'no such file or directory'): void {
		if (this.#isNamed) {
			this.#set(this.#context.options.follow ? 'waiting' : 'failed', cause);
		}
	}

	/** The system refuses the file, which may pass. */
	faulty(cause: string): void {
		this.#set(this.#isNamed ? (this.#context.options.follow ? 'retrying' : 'failed') : 'skipped', cause);
	}

	/** What the file holds is not to be read. */
	refused(cause: string): void {
		this.#set(this.#isNamed ? 'failed' : 'skipped', cause);
	}

	/** Another path leads to the same file. That is usual in a directory, and worth a word only when it was named. */
	shared(other: string): void {
		if (this.#isNamed) {
			this.#set('skipped', `the same file as ${other}`);
		}
	}

	close(): void {
		this.#channel?.close();
		this.#channel = undefined;
		this.#state = undefined;
	}

	#set(state: ChannelState, cause?: string): void {
		if (state === this.#state && cause === this.#cause) {
			return;
		}

		this.#state = state;
		this.#cause = cause;
		if (state === 'skipped' && !this.#channel && !this.#isNamed) {
			this.#context.skips.tell(`${this.name}: skipped: ${cause}`);
		} else {
			this.channel.status(state, cause);
		}
	}
}
