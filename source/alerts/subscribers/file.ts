import fs from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import {cleanJson} from '../../support/clean.ts';
import {DAY} from '../../support/duration.ts';
import {causeOf} from '../../support/errors.ts';
import {makeDirectory} from '../../support/paths.ts';
import {size, span, whole} from '../../support/schema/values.ts';
import {DeliveryError, subscriberKind} from './kind.ts';

const NEWLINE = 10;
const keys = z.object({
	file: z.string().min(1),
	maxSize: size.default(10 * 1024 * 1024),
	keep: whole(0, 999).default(5),
	maxAge: span(1, 3660 * DAY).optional(),
});

type Options = z.output<typeof keys>;

export const file = subscriberKind(keys.shape, (given, {directory}) => {
	const options = {...given, file: path.resolve(directory, given.file)};
	return {
		writes: options.file,
		send: message =>
			append(options, `${cleanJson(message)}\n`).catch(error => {
				throw new DeliveryError(`${options.file}: ${causeOf(error)}`);
			}),
	};
});

async function append(options: Options, line: string): Promise<void> {
	makeDirectory(path.dirname(options.file));
	const before = await fs.stat(options.file).catch(() => undefined);
	// Only a plain file is rotated or pruned, never a device such as /dev/stdout.
	if (before?.isFile()) {
		await rotate(options, before.size > 0 && before.size + Buffer.byteLength(line) > options.maxSize);
	}

	// Without O_NONBLOCK, a FIFO that nobody reads would take a thread from the sources for ever.
	const {O_RDWR, O_WRONLY, O_APPEND, O_CREAT, O_NONBLOCK} = fs.constants;
	const access = before?.isFile() ? O_RDWR : O_WRONLY;
	const handle = await fs.open(options.file, access | O_APPEND | O_CREAT | O_NONBLOCK, 0o600);
	try {
		// A full disk or a crash may have left half a line, which must not spoil this one.
		const stats = await handle.stat();
		const last = stats.size > 0 ? (await handle.read(Buffer.alloc(1), 0, 1, stats.size - 1)).buffer[0] : NEWLINE;
		await handle.writeFile(last === NEWLINE ? line : `\n${line}`);
		if (stats.isFile()) {
			await handle.datasync();
		}
	} finally {
		await handle.close();
	}
}

/** Removes the copies past their count or age and, when the file is `full`, moves each up by one: `.1` is the newest. */
async function rotate({file, keep, maxAge = Number.POSITIVE_INFINITY}: Options, full: boolean): Promise<void> {
	const prefix = `${path.basename(file)}.`;
	const numbers = (await fs.readdir(path.dirname(file)))
		.map(name => (name.startsWith(prefix) ? name.slice(prefix.length) : ''))
		.filter(suffix => /^[1-9]\d{0,2}$/.test(suffix))
		.map(Number)
		.sort((a, b) => b - a);
	for (const number of full ? [...numbers, 0] : numbers) {
		const name = number === 0 ? file : `${file}.${number}`;
		if (number + Number(full) > keep || Date.now() - (await fs.stat(name)).mtimeMs > maxAge) {
			await fs.rm(name);
		} else if (full) {
			await fs.rename(name, `${file}.${number + 1}`);
		}
	}
}
