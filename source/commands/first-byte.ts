import fs from 'node:fs';
import type {Channel, Source} from '../sources/types.ts';

/** Whether another program writes this source: stdin, a FIFO, or the shell's `<(…)`. */
export function isPipe(name: string): boolean {
	try {
		const stat = name === '-' ? fs.fstatSync(0) : fs.statSync(name);
		return stat.isFIFO() || stat.isSocket();
	} catch {
		return false;
	}
}

/** The source, with its first bytes, or its end, held back until `prepare` has resolved. */
export function holdingFirstByte(source: Source, prepare: () => Promise<void>): Source {
	const hold = (channel: Channel): Channel => ({
		...channel,
		open(info) {
			const stream = channel.open(info);
			const write = stream.write.bind(stream);
			stream.write = async bytes => {
				stream.write = write;
				await prepare();
				await write(bytes);
			};

			return stream;
		},
	});
	return {
		name: source.name,
		async run(sink, signal): Promise<void> {
			await source.run({...sink, channel: name => hold(sink.channel(name))}, signal);
			await prepare();
		},
	};
}
