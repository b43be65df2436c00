import {Failure} from '../../support/errors.ts';
import type {Channel, Stream, StreamInfo} from '../types.ts';
import {SniffingDecoder} from './decoder.ts';
import {startOfTable} from './framing/document.ts';

export {prepareEncoding} from './transcode.ts';

/** How long first bytes that are no whole line wait for more to go by. */
const SETTLE_DELAY = 100;

/**
 * Opens a stream that takes bytes as they were saved: compressed, in another encoding or with other line ends. What
 * cannot be read sets the channel's status to `failed`, and the rest of that stream is dropped. For a stream that starts
 * in the middle of a file, `headOf` gives the file's first bytes, which may hold a table's header.
 */
export function openDecoded(
	channel: Pick<Channel, 'open' | 'status' | 'notice'>,
	info: StreamInfo,
	options: {readonly encoding?: string},
	headOf?: () => Buffer,
): Stream {
	let isReplaying = false;
	const decoder = new SniffingDecoder(async bytes => (isReplaying ? undefined : stream.write(bytes)), {
		encoding: options.encoding,
		keepsFraming: info.framed,
		notice: text => channel.notice?.(text),
	});
	let taken = info.offset ?? 0;
	const {checkpoint} = info;
	// The source counts the bytes it wrote, not the decoded ones.
	const stream = channel.open(
		checkpoint ? {...info, checkpoint: offset => checkpoint(decoder.keepsOffsets ? offset : taken)} : info,
	);
	let fault: string | undefined;
	let timer: NodeJS.Timeout | undefined;
	let last: Promise<void> = Promise.resolve();

	// The timer's turn must not overlap the caller's.
	const inTurn = (step: () => Promise<void>): Promise<void> => {
		clearTimeout(timer);
		last = last
			.then(() => (fault === undefined ? step() : undefined))
			.catch((error: unknown) => {
				if (!(error instanceof Failure)) {
					throw error;
				}

				fault = error.message;
				channel.status('failed', fault);
			});
		return last;
	};

	const replayHeader = async (head: Buffer): Promise<void> => {
		const start = startOfTable(head, taken);
		if (start.length > 0) {
			isReplaying = true;
			await decoder.write(start);
			await decoder.settle();
			isReplaying = false;
		}
	};

	const settle = (): Promise<void> => inTurn(() => decoder.settle());

	return {
		from: stream.from,
		async write(bytes: Buffer): Promise<void> {
			if (headOf && taken === info.offset && bytes.length > 0) {
				await inTurn(() => replayHeader(headOf()));
			}

			await inTurn(() => decoder.write(bytes));
			taken += bytes.length;
			if (decoder.isHolding) {
				// A rejection stays in `last`, for the next call.
				timer = setTimeout(() => settle().catch(() => undefined), SETTLE_DELAY);
			}
		},
		caughtUp(): void {
			if (decoder.isHolding) {
				settle().catch(() => undefined);
				inTurn(async () => stream.caughtUp()).catch(() => undefined);
			} else {
				stream.caughtUp();
			}
		},
		async flush(): Promise<void> {
			await settle();
			await stream.flush();
		},
		async end(): Promise<void> {
			await inTurn(() => decoder.end());
			await stream.end();
		},
	};
}
