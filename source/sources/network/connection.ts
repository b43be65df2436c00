import type {Socket} from 'node:net';
import {openLive, pump} from '../pipes/pump.ts';
import type {SourceContext} from '../retry.ts';
import type {SourceOptions, Stream, StreamInfo} from '../types.ts';
import {Deframer} from './framing.ts';
import {joinMessages, markLaterLines, messageDecoder} from './messages.ts';
import {openFramed} from './senders.ts';

/** Reads one TCP connection to its end, as a stream of its own, so that senders never mix their lines. */
export async function readConnection(
	socket: Socket,
	{name, sink, channel, signal}: SourceContext,
	options: SourceOptions,
	fields?: StreamInfo['fields'],
): Promise<void> {
	const peer = socket.remoteAddress;
	const decoder = messageDecoder(options.encoding);
	// Opened on the first byte, as a health check connects and says nothing.
	let stream: Stream | undefined;
	const deframer = new Deframer({
		async write(bytes) {
			stream ??= openLive(channel, options, fields);
			await stream.write(bytes);
		},
		async writeMessages(messages) {
			const decode = await decoder;
			stream ??= openFramed(channel, fields);
			await stream.write(joinMessages(messages.map(message => markLaterLines(decode(message)))));
		},
	});
	try {
		await pump(socket, deframer, signal);
	} finally {
		socket.destroy();
		await deframer.end();
		await stream?.end();
		if (deframer.isMidMessage && !signal.aborted) {
			sink.notice(`${name}: the connection with ${peer} ended in the middle of a message`);
		}
	}
}
