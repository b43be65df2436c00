import {onTestFinished} from 'vitest';
import {Engine, type EngineOptions} from '../../source/engine/engine.ts';
import type {Sink, Stream} from '../../source/sources/types.ts';

/** A running engine whose sources the test writes by hand. `files` were there before the start, and can be read again. */
export async function feedEngine(
	files: Record<string, string>,
	options: Partial<EngineOptions> = {},
	before = (_: Engine) => {},
) {
	const stop = new AbortController();
	const streams = new Map<string, Stream>();
	const contents = new Map<string, Buffer>();
	let sink!: Sink;
	const source = {
		name: 'feed',
		async run(given: Sink) {
			sink = given;
			await new Promise(resolve => stop.signal.addEventListener('abort', resolve));
		},
	};
	const engine = new Engine({
		sources: [source],
		reader: {timeZone: 'UTC'},
		follow: true,
		backlog: 'behind',
		...options,
	});
	before(engine);
	void engine.run(stop.signal);
	onTestFinished(() => stop.abort());

	for (const [name, text] of Object.entries(files)) {
		contents.set(name, Buffer.from(text));
		const read = (into: Buffer, offset: number) => contents.get(name)?.copy(into, 0, offset) ?? -1;
		const file = {size: Buffer.byteLength(text), read, hold: () => undefined};
		streams.set(name, sink.channel(name).open({live: false, file, checkpoint: offset => ({offset})}));
	}

	sink.ready();
	await Promise.all(
		[...streams].map(async ([name, stream]) => {
			await stream.write(contents.get(name)!.subarray(stream.from));
			stream.caughtUp();
		}),
	);

	return {
		engine,
		sink,
		contents,
		/** Appends to a file, or else writes to a pipe of that name. */
		async write(name: string, text: string | Buffer) {
			if (contents.has(name)) {
				contents.set(name, Buffer.concat([contents.get(name)!, Buffer.from(text)]));
			}

			streams.set(name, streams.get(name) ?? sink.channel(name).open({live: true}));
			await streams.get(name)!.write(Buffer.from(text));
		},
		end: (name: string) => streams.get(name)!.end(),
	};
}
