import type {Line} from '../line.ts';
import {addTrailingFields} from '../named/access/trailing.ts';

// Not `node:http`, which takes several milliseconds to load. These are how its phrases start.
const reasonPhrase =
	/^[ \t]*\(?(?:OK|(?:Accepted|Already|Bad|Conflict|Continue|Created|Expectation|Failed|Forbidden|Found|Gateway|Gone|HTTP|Insufficient|Internal|Length|Locked|Method|Misdirected|Moved|Multi\S*|No|Not|Partial|Payload|Payment|Permanent|Precondition|Proxy|Range|Request|Requested|Reset|See|Service|Switching|Temporary|Too|URI|Unauthorized|Unavailable|Unprocessable|Unsupported|Upgrade)(?: [A-Z][A-Za-z]+){0,3})\)?(?=\s|$)/;
const duration = /(?<![\w.:/=%-])(\d+(?:\.\d+)?) ?(ns|[uµμ]s|ms|s|msecs|micros|secs?)(?![\w/])/;
const size = /^[ \t|,]+"?(\d+|-)"?(?=[ \t|,]|$)(?! ?m?s\b)/;
const bareFigures = /^(?:[ \t|]+(?:[\d.]+|-|"[^"]*"))+$/;
// morgan, in its `dev` layout and in its shorter ones.
const morganSize = /^ [\d.]+ ms - (\d+)$|^ (\d+) - [\d.]+ ms$/;
const uwsgi = /^ => generated (\d+) bytes in /;
// The layout that php-fpm's configuration suggests: the script, milliseconds, kilobytes of memory and CPU.
const fpm = /^ (\S+) (\d+\.\d{3}) \d+ [\d.]+%$/;
const pair = /(?<![\w.?&-])([A-Za-z_][\w.-]*)=(?:"([^"]*)"|([^\s,;)\]]+))/g;
const units: Readonly<Record<string, string>> = {msecs: 'ms', micros: 'us', sec: 's', secs: 's', µs: 'us', μs: 'us'};
const reserved = new Set(['client', 'method', 'path', 'status']);

/** The text around a request and its status. */
export type RequestText = {
	readonly before: string;
	/** From the request to the status, where that comes after it. */
	readonly between: string;
	readonly after: string;
	/** Whether the request is in quotes, as in a web server's own log. */
	readonly quoted: boolean;
};

/** Makes fields of the size, the time taken and the pairs around a request. */
export function addFigures(line: Line, {before, between, after: whole, quoted}: RequestText): void {
	const after = whole.replace(reasonPhrase, '');
	const script = fpm.exec(after);
	if (script !== null) {
		line.addField('file', script[1]!);
		line.addField('duration', `${script[2]}ms`);
		return;
	}

	// A web server's own log gives bare numbers, the size first.
	const accessSize = quoted || bareFigures.test(after) ? size.exec(after) : null;
	const stated = accessSize ?? morganSize.exec(after) ?? uwsgi.exec(between);
	const bytes = stated?.[1] ?? stated?.[2];
	if (bytes !== undefined && bytes !== '-') {
		line.addField('bytes', bytes);
	}

	const took = duration.exec(`${between} ${after} ${before}`.replace(/"[^"]*"/g, ''));
	if (took !== null) {
		line.addField('duration', took[1]! + (units[took[2]!] ?? took[2]!));
	}

	for (const [, name, inQuotes, bare] of (accessSize ? before : `${before} ${after}`).matchAll(pair)) {
		if (!reserved.has(name!)) {
			line.addField(name!, inQuotes ?? bare!);
		}
	}

	if (accessSize) {
		addTrailingFields(line, after.slice(accessSize[0].length).replace(/\|(?=[\d"-])/g, ' '));
	} else if (quoted && /^[ \t|,]*"(?:-"|http)/.test(after)) {
		addTrailingFields(line, after);
	}
}

/** Whether the text after a status says something in words, as `database is down` does, and does not only give figures. */
export function isRemark(after: string): boolean {
	const words = after
		.replace(reasonPhrase, '')
		.replace(/\d+ headers in .*/, '')
		.replace(pair, '')
		.replace(/"[^"]*"|\([^)]*\)|\[[^\]]*]/g, '')
		.match(/(?:^| )[A-Za-z]{3,}(?=[:,.]?(?: |$))/g);
	return words?.some(word => !/^ ?(?:bytes|took|from|null|secs?|msecs)$/.test(word)) ?? false;
}
