import {COLON} from '../bytes.ts';
import type {Line} from '../line.ts';
import {isAddress} from './client.ts';
import {BRACKET, LEVEL, NUMBER, type Parts, WORD} from './parts.ts';

const pair = /([A-Za-z_][\w.-]*)(?:=|: ?(?=[\w-]{8,}$))("[^"]*"|[^\s,;]*)/g;
const requestId = /(?:^|[\s,])((?:req-)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|req[-_]\w*\d\w*)(?![\w-])/i;
const traceId = /(?:^|[\s,])([\da-f]{32}|[\da-f]{16})(?:[,-]([\da-f]{16}))?(?![\w-])/;
const sourceFile = /\.(?:c|cc|cpp|cs|ex|go|h|java|js|kt|php|py|rb|rs|scala|swift|ts)(?:[:(]\d+\)?)?$/;

/** Makes fields of a header's parts. `names` are those that its layout gives them, if it has a known one. */
export function addHeaderFields(line: Line, parts: Parts, names: readonly string[] | undefined): void {
	const used = new Set<string>();
	const add = (name: string, value: string): void => {
		let free = name;
		for (let count = 2; used.has(free); count++) {
			free = name === 'pid' && count === 2 ? 'tid' : `${name}${count}`;
		}

		used.add(free);
		line.addField(free, value);
	};

	for (let index = 0; index < parts.kept; index++) {
		const kind = parts.kinds[index]!;
		const text = line.slice(parts.starts[index]!, parts.ends[index]!);
		// Icinga's `critical/ApiListener`.
		const facility = kind === LEVEL ? /^[a-z]+\/(\w+)$/.exec(text)?.[1] : undefined;
		if (facility !== undefined) {
			add('logger', facility);
		} else if (
			(kind === WORD || kind === NUMBER || kind === BRACKET) &&
			/[^\s,*-]/.test(text) &&
			!addNamed(text, add)
		) {
			const afterName = parts.kinds[index - 1] === WORD && line.bytes[parts.starts[index]! - 1] === COLON;
			add(names?.[index] ?? (kind === NUMBER && afterName ? 'line' : guessName(text, kind, used)), text);
		}
	}
}

/** Adds what names itself: pairs, and the ids of requests and traces. */
function addNamed(text: string, add: (name: string, value: string) => void): boolean {
	const pairs = /^[A-Za-z_][\w.-]*(?:=|(?<=[iI][dD]):)/.test(text) ? [...text.matchAll(pair)] : [];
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

	if (isAddress(Buffer.from(text), 0, text.length)) {
		return 'client';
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
