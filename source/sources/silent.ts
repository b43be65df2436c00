import type {Channel, Sink} from './types.ts';

const ignore = (): void => undefined;
const discard = async (): Promise<void> => undefined;

/** Drops what it is given, and asks for nothing that a file holds already. */
export const silentChannel: Channel = {
	status: ignore,
	lag: ignore,
	close: ignore,
	open: ({file}) => ({
		from: file?.size ?? 0,
		write: discard,
		prepend: discard,
		flush: discard,
		end: discard,
		caughtUp: ignore,
	}),
};

export const silentSink: Sink = {channel: () => silentChannel, ready: ignore, notice: ignore};
