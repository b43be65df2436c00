import type {ChannelInfo} from '../../engine/channel.ts';
import {SECOND} from '../../support/duration.ts';

/** Records a second, by arrival, between the last two samples. */
export class Rates {
	total = 0;
	readonly #channels = new WeakMap<ChannelInfo, {records: number; rate: number}>();
	#sampledAt = performance.now();

	of(channel: ChannelInfo): number {
		return this.#channels.get(channel)?.rate ?? 0;
	}

	sample(channels: readonly ChannelInfo[], now = performance.now()): void {
		const seconds = (now - this.#sampledAt) / SECOND;
		this.#sampledAt = now;
		this.total = 0;
		for (const channel of channels) {
			const rate = Math.max(0, channel.liveRecords - (this.#channels.get(channel)?.records ?? 0)) / seconds;
			this.#channels.set(channel, {records: channel.liveRecords, rate});
			this.total += rate;
		}
	}
}
