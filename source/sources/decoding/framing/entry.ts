/** One row of a table or entry of a batch. Its texts are as the export has them. */
export type LogEntry = {
	readonly time?: string | undefined;
	readonly level?: string | undefined;
	readonly message?: string | undefined;
	/** Its other fields, each as `member` writes it. */
	readonly members: string;
};

/** The keys that `entryLine` writes. Each outranks the other keys of its role in a JSON log. */
const OWN_KEYS = new Set(['@timestamp', 'level', 'message', '@line']);
/** How a line of a log starts: with a time, a bracket, a pair or a level. */
const logLineStart =
	/^(?:[\d[<]|\w+=|[A-Z][a-z]{2} +\d|[IWEF]\d{4} |Traceback )|^.{0,80}\b(?:FATAL|ERROR|WARN|WARNING|INFO|DEBUG)\b|^(?:warn|info|error)\b/;
const escaped = /["\\\0-\x1f\ud800-\udfff]/;
const objectStart = /^\s*\{\s*"/;

/** The entry as a line of a JSON log, without the line feed. The keys of a message that is JSON become the line's own. */
export function entryLine({time, level, message = '', members}: LogEntry): string {
	const inner = membersOfObject(message);
	// formats/wrappers/exported.ts reads such a message as it would in a file of its own. A row with a status is a request.
	const isLogLine = time && !level && !inner && logLineStart.test(message) && !/status\w{0,20}":/i.test(members);
	if (isLogLine) {
		return `${member('{"@line":"', message)}${member(',"@timestamp":"', time)}${members}}`;
	}

	const stated = member(',"level":"', level);
	const rest = inner ? stated + members + inner : stated + member(',"message":"', message) + members;
	// Cutting the comma off copies the text, which a line with a time is spared.
	return time ? `${member('{"@timestamp":"', time)}${rest}}` : `{${rest.slice(1)}}`;
}

/** `,"name":"`, for `member`. A name that `entryLine` uses itself gets the prefix. */
export function memberOpening(name: string, prefix: string): string {
	return `,${JSON.stringify(OWN_KEYS.has(name.toLowerCase()) ? prefix + name : name)}:"`;
}

/** `,"name":value`, or nothing for an empty value. */
export function member(opening: string, value: unknown): string {
	if (value === undefined || value === '') {
		return '';
	}

	// Most values are texts with nothing to escape, on which `JSON.stringify` takes several times as long.
	const isPlain = typeof value === 'string' && !escaped.test(value);
	return isPlain ? `${opening}${value}"` : opening.slice(0, -1) + JSON.stringify(value);
}

/** `,"a":1,"b":2` for the text of a JSON object, on one line. The text is kept, since a parse would round long numbers. */
function membersOfObject(text: string): string | undefined {
	if (!objectStart.test(text)) {
		return undefined;
	}

	try {
		JSON.parse(text);
	} catch {
		return undefined;
	}

	return `,${text
		.trim()
		.slice(1, -1)
		.replace(/[\r\n][ \t\r\n]*/g, '')}`;
}
