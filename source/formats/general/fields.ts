import {COLON} from '../bytes.ts';
import type {Line} from '../line.ts';
import {addressIn} from './client.ts';
import {addIds} from './ids.ts';
import {BRACKET, type ByteRange, IDS, LEVEL, NUMBER, type Parts, WORD} from './parts.ts';

const pair = /([A-Za-z_][\w.-]*)(?:=|: ?(?=[\w-]{8,}$))("[^"]*"|[^\s,;]*)/g;
/** `user=ann`, `jobId: 7` or `instance: UUID`, which is no request's id. */
const startsWithPair = /^[A-Za-z_][\w.-]*(?:=|(?<=[iI][dD]):)|^(?!req)[a-z]+: [\da-f]{8}-[\da-f-]{27}$/;
const requestId = /(?:^|[\s,])((?:req-)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|req[-_]\w*\d\w*)(?![\w-])/i;
const traceId = /(?:^|[\s,])([\da-f]{32}|[\da-f]{16})(?:[,-]([\da-f]{16}))?(?![\w-])/;
const sourceFile = /\.(?:c|cc|cpp|cs|ex|go|h|java|js|kt|php|py|rb|rs|scala|swift|ts)(?:[:(]\d+\)?)?$/;

/**
 * Makes fields of a header's parts, except those in the range `taken`. `names` are the names that the header's layout
 * gives its parts, if it has a known layout.
 */
export function addHeaderFields(
	line: Line,
	parts: Parts,
	names: readonly string[] | undefined,
	taken: ByteRange | undefined,
): void {
	const used = new Set<string>();
	const add = (name: string, value: string): void => {
		let free = name;
		for (let count = 2; used.has(free); count++) {
			free = name === 'pid' && count === 2 ? 'tid' : `${name}${count}`;
		}

		used.add(free);
		line.addField(free, value);
	};

	let clientPart: number | undefined;
	for (let index = 0; index < parts.kept; index++) {
		const kind = parts.kinds[index]!;
		const start = parts.starts[index]!;
		const end = parts.ends[index]!;
		const text = line.slice(start, end);
		const isTaken = taken !== undefined && start >= taken.start && start < taken.end;
		if (kind === LEVEL) {
			// Icinga's `critical/ApiListener`.
			const facility = /^[a-z]+\/(\w+)$/.exec(text)?.[1];
			if (facility !== undefined) {
				add('logger', facility);
			}
		} else if (kind === IDS) {
			addIds(text, add);
		} else if (kind > LEVEL && !isTaken && /[^\s,*-]/.test(text) && !addNamed(text, add)) {
			const address = names === undefined ? addressIn(line.bytes, start, end) : undefined;
			const followsColon = kind === NUMBER && line.bytes[start - 1] === COLON;
			const isLineNumber = followsColon && parts.kinds[index - 1] === WORD;
			if (address !== undefined) {
				add('client', line.slice(address.start, address.end));
				clientPart = index;
			} else if (followsColon && clientPart === index - 1) {
				add('port', text);
			} else {
				add(names?.[index] ?? (isLineNumber ? 'line' : guessName(text, kind, used)), text);
			}
		}
	}
}

/** Adds what names itself: pairs, and the ids of requests and traces. */
function addNamed(text: string, add: (name: string, value: string) => void): boolean {
	const pairs = startsWithPair.test(text) ? [...text.matchAll(pair)] : [];
	for (const [, name, value] of pairs) {
		add(name!, value!.replace(/^"(.*)"$/, '$1'));
	}

	const request = pairs.length > 0 ? null : requestId.exec(text);
	const trace = pairs.length > 0 || request ? null : traceId.exec(text);
	for (const [name, value] of Object.entries({request_id: request?.[1], trace_id: trace?.[1], span_id: trace?.[2]})) {
		if (value !== undefined) {
			add(name, value);
		}
	}

	return pairs.length > 0 || request !== null || trace !== null;
}

function guessName(text: string, kind: number, used: ReadonlySet<string>): string {
	if (/^#?\d+$/.test(text)) {
		return 'pid';
	}

	if (sourceFile.test(text)) {
		return 'file';
	}

	const qualified = /^[A-Za-z][\w$]*(?:(?:\.|::)[\w$]+)+$/.test(text);
	if (kind === BRACKET && !qualified) {
		return used.has('thread') ? 'context' : 'thread';
	}

	return used.has('logger') || !(qualified || /^[A-Za-z_]/.test(text)) ? 'context' : 'logger';
}
