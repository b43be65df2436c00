import {RECORD_LIMIT} from '../../records/types.ts';

const NEWLINE = 10;
const RETURN = 13;
const LINE_END = /\r\n|[\r\n\0]/;
// A priority, or the time of BSD syslog.
const SYSLOG_START = /^(?:<\d{1,3}>|[A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d )/;
const LONGEST_START = 16;

/** Messages that came with framing of their own, as lines. Some syslog senders end theirs with a NUL. */
export function joinMessages(messages: readonly Buffer[], onStart?: (index: number, at: number) => void): Buffer {
	const joined = Buffer.allocUnsafe(messages.reduce((size, message) => size + message.length + 1, 0));
	let length = 0;
	for (const [index, message] of messages.entries()) {
		onStart?.(index, length);
		length += message.copy(joined, length, 0, textEnd(message));
		joined[length++] = NEWLINE;
	}

	return joined.subarray(0, length);
}

/**
 * For a `framed` stream: starts each later line of a syslog message with a tab, so that it stays in the message's record.
 * Otherwise a user name with a newline in it could forge a record from another host. Other messages may hold many
 * records, as when a file is sent, but no later line of theirs may pass for syslog either.
 */
export function markLaterLines(message: Buffer): Buffer {
	const text = message.subarray(0, textEnd(message));
	if (!text.includes(NEWLINE) && !text.includes(RETURN) && !text.includes(0)) {
		return text;
	}

	const [first, ...later] = text
		.toString('latin1')
		.replace(/^[\r\n]+/, '')
		.split(LINE_END);
	const isSyslog = SYSLOG_START.test(first!);
	const marked = later.map(line => (isSyslog || SYSLOG_START.test(line.slice(0, LONGEST_START)) ? `\t${line}` : line));
	// Just past the limit, so that the engine marks the record as cut.
	return Buffer.from([first, ...marked].join('\n').slice(0, RECORD_LIMIT + 2), 'latin1');
}

/** Turns a whole message from `--encoding` into UTF-8. */
export async function messageDecoder(encoding: string | undefined): Promise<(message: Buffer) => Buffer> {
	if (encoding === undefined) {
		return message => message;
	}

	const {default: iconv} = await import('iconv-lite');
	return message => Buffer.from(iconv.decode(message, encoding));
}

function textEnd(message: Buffer): number {
	let end = message.length;
	while (end > 0 && (message[end - 1] === NEWLINE || message[end - 1] === 0)) {
		end--;
	}

	return end;
}
