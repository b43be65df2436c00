const NEWLINE = 10;

/** Messages that came with framing of their own, as lines. Some syslog senders end theirs with a NUL. */
export function joinMessages(messages: readonly Buffer[], onStart?: (index: number, at: number) => void): Buffer {
	const joined = Buffer.allocUnsafe(messages.reduce((size, message) => size + message.length + 1, 0));
	let length = 0;
	for (const [index, message] of messages.entries()) {
		onStart?.(index, length);
		let end = message.length;
		while (end > 0 && (message[end - 1] === NEWLINE || message[end - 1] === 0)) {
			end--;
		}

		length += message.copy(joined, length, 0, end);
		joined[length++] = NEWLINE;
	}

	return joined.subarray(0, length);
}

/** Turns a whole message from `--encoding` into UTF-8. */
export async function messageDecoder(encoding: string | undefined): Promise<(message: Buffer) => Buffer> {
	if (encoding === undefined) {
		return message => message;
	}

	const {default: iconv} = await import('iconv-lite');
	return message => Buffer.from(iconv.decode(message, encoding));
}
