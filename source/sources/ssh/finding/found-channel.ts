import type {Channel, ChannelState, OlderRecords, Stream, StreamInfo} from '../../types.ts';

/** The channel of a file that was only found. It is listed once there is something to read, or a fault. */
export class FoundChannel implements Channel {
	readonly #list: () => Channel;
	readonly #onSkipped: (cause: string) => void;
	#channel: Channel | undefined;
	#state: ChannelState = 'reading';
	#remark: string | undefined;

	constructor(list: () => Channel, onSkipped: (cause: string) => void) {
		this.#list = list;
		this.#onSkipped = onSkipped;
	}

	status(state: ChannelState, cause?: string): void {
		const hasFailed = this.#state === 'failed';
		if (hasFailed && (state === 'reading' || state === 'ended')) {
			return;
		}

		this.#state = state;
		if (state === 'skipped' && !this.#channel) {
			this.#onSkipped(cause ?? state);
		} else if (state === 'failed' || state === 'retrying') {
			this.#listed.status(state, cause);
		} else {
			this.#channel?.status(state, state === 'reading' ? this.#remark : cause);
		}
	}

	remark(text: string | undefined): void {
		this.#remark = text;
		if (this.#state === 'reading') {
			this.status('reading');
		}
	}

	lag(amount: number, unit: 'bytes' | 'messages'): void {
		this.#channel?.lag(amount, unit);
	}

	open(info: StreamInfo): Stream {
		return this.#listed.open(info);
	}

	notice(text: string): void {
		this.#listed.notice?.(text);
	}

	offerOlder(older: OlderRecords | undefined): void {
		this.#channel?.offerOlder?.(older);
	}

	close(): void {
		this.#channel?.close();
		this.#channel = undefined;
	}

	get #listed(): Channel {
		this.#channel ??= this.#list();
		return this.#channel;
	}
}
