import fs from 'node:fs/promises';
import {Engine} from '../../engine/engine.ts';
import type {Batch} from '../../records/batch.ts';
import type {ReaderOptions} from '../../records/types.ts';
import {isInFile, parseMark} from '../../sources/files/disk/fingerprints.ts';
import type {Channel, Checkpoint, Source} from '../../sources/types.ts';
import {debug} from '../../support/debug.ts';
import {causeOf} from '../../support/errors.ts';
import type {Checkpoints} from './positions.ts';

/** All the files share this, and each gives its newest part. */
const MOST_BYTES = 256 * 1024 * 1024;
const LEAST_BYTES_OF_A_FILE = 1024 * 1024;

/**
 * Reads again what the local files hold before their saved positions. After an upgrade the same lines can have other
 * levels and groups, and a `new` rule learns those from here.
 */
export async function rereadHistory(
	positions: Checkpoints,
	reader: ReaderOptions,
	onBatch: (batch: Batch) => void,
	signal: AbortSignal,
): Promise<void> {
	const files = Object.entries(positions).flatMap(([name, checkpoints]) =>
		checkpoints.filter(isOfPlainFile).map(checkpoint => ({name, checkpoint})),
	);
	const limit = Math.max(LEAST_BYTES_OF_A_FILE, Math.floor(MOST_BYTES / Math.max(1, files.length)));
	const source: Source = {
		name: 'history',
		async run(sink) {
			sink.ready();
			for (const {name, checkpoint} of files) {
				// A file that has been rotated away or cannot be read only teaches nothing.
				await readBefore(checkpoint, limit, sink.channel(name), signal).catch(error => {
					debug('history', `${name}: ${causeOf(error)}`);
				});
			}
		},
	};
	const engine = new Engine({sources: [source], reader, follow: false, backlog: 'ordered'});
	engine.onSettled(onBatch);
	await engine.run(signal);
}

/** Only a file that is read as it is, without unpacking or transcoding, has a `tail`. */
function isOfPlainFile({kind, tail, offset}: Checkpoint): boolean {
	return kind === 'file/1' && tail !== undefined && Number(offset) > 0;
}

async function readBefore(checkpoint: Checkpoint, limit: number, channel: Channel, signal: AbortSignal): Promise<void> {
	const end = Number(checkpoint.offset);
	const file = await fs.open(String(checkpoint.path));
	try {
		const tail = parseMark(String(checkpoint.tail));
		const {mtimeMs} = await file.stat();
		// After a rotation or a truncation, these bytes would be from the stop, and may be news.
		if (!tail || !isInFile(tail, file.fd)) {
			return;
		}

		const stream = channel.open({live: false, modified: mtimeMs});
		try {
			const range = {start: Math.max(0, end - limit), end: end - 1, autoClose: false, signal};
			for await (const bytes of file.createReadStream(range)) {
				await stream.write(bytes);
			}
		} finally {
			await stream.end();
		}
	} finally {
		await file.close();
	}
}
