import {NONE} from '../../records/levels.ts';
import {INFERRED} from '../../records/rows.ts';
import type {CustomMessage} from '../../records/types.ts';
import type {Line} from '../line.ts';
import {MessageCatalog, type ProgramMessages} from './catalog.ts';
import {MATCHED_LIMIT} from './literal-index.ts';
import type {MessageMatcher} from './matcher.ts';
import {mayHoldAddress, refusedClientMatcher} from './programs/refused-client.ts';

const noCustomMessages: readonly CustomMessage[] = [];
// Every source makes a reader of its own, and they share these.
const catalogs = new WeakMap<readonly CustomMessage[], MessageCatalog>();
let last: {readonly custom: readonly CustomMessage[]; readonly catalog: MessageCatalog} | undefined;
let lastProgram = {name: '', bytes: Buffer.alloc(0)};

/** As `recognizeMessageOf`, for a program that the line does not name itself. Without one, for any program. */
export function recognizeMessage(line: Line, program = ''): boolean {
	if (program !== lastProgram.name) {
		lastProgram = {name: program, bytes: Buffer.from(program)};
	}

	return recognizeMessageOf(line, lastProgram.bytes, 0, lastProgram.bytes.length, line.messageStart);
}

/** For a line that states its level, to which the built-in entries add little but a client. */
export function recognizeIfAddressed(line: Line): void {
	if (line.onKnownSearch !== undefined) {
		line.onKnownSearch(line.bytes, 0, 0, line.messageStart, true);
	} else if (line.messageStart >= 0 && mayHoldAddress(line.bytes, line.messageStart, line.messageEnd)) {
		recognizeMessage(line);
	}
}

/**
 * Gives the line the fields of its message, if that is a known one, and its level too, unless the line states one. The
 * program's name stands in `name[nameStart, nameEnd)`. False if the message is unknown.
 */
export function recognizeMessageOf(
	line: Line,
	name: Buffer,
	nameStart: number,
	nameEnd: number,
	from: number,
): boolean {
	if (line.onKnownSearch !== undefined) {
		line.onKnownSearch(name, nameStart, nameEnd, from, false);
		return false;
	}

	return recognizeAmong(line, messagesOfProgram(line, name, nameStart, nameEnd), from);
}

export function messagesOfProgram(line: Line, name: Buffer, nameStart: number, nameEnd: number): ProgramMessages {
	return catalogFor(line).messagesOf(name, nameStart, nameEnd);
}

/** As `recognizeMessageOf`, once the program's messages have been looked up. */
export function recognizeAmong(line: Line, {matchers, index}: ProgramMessages, from: number): boolean {
	const end = Math.min(line.messageEnd, from + MATCHED_LIMIT);
	const count = from < 0 ? 0 : index.search(line.bytes, from, end);
	if (count === 0) {
		return false;
	}

	const text = line.bytes.toString('latin1', from, end);
	let isKnown = false;
	for (let place = 0; place < count; place++) {
		const matcher = matchers[index.found[place]!]!;
		const hasClient = line.clientStart !== line.clientEnd;
		// The first entry with a level ends the search, but for that of a client.
		if (matcher === refusedClientMatcher ? hasClient || !mayHoldAddress(line.bytes, from, end) : isKnown) {
			continue;
		}

		const client = matcher.clientIn(text);
		line.dependsOnDigits ||= matcher.readsDigits;
		if (client === undefined) {
			continue;
		}

		takeFields(line, matcher, text, from);
		if (client !== '') {
			takeClient(line, from, text, client);
		}

		if (matcher.level !== undefined) {
			takeLevel(line, matcher.level);
			isKnown = true;
		}
	}

	return isKnown;
}

function catalogFor({options}: Line): MessageCatalog {
	const custom = options.customMessages ?? noCustomMessages;
	if (last?.custom !== custom) {
		last = {custom, catalog: catalogs.get(custom) ?? new MessageCatalog(custom)};
		catalogs.set(custom, last.catalog);
	}

	return last.catalog;
}

function takeLevel(line: Line, level: number): void {
	if (line.level === NONE && level !== NONE && !line.options.statedLevels) {
		line.level = level;
		line.flags |= INFERRED;
	}
}

function takeFields(line: Line, matcher: MessageMatcher, text: string, from: number): void {
	if (!matcher.hasFields) {
		return;
	}

	// A column can find these fields without a parse, if the one pattern that gives them is run on the whole message.
	const isWhole = from === line.messageStart && from + text.length === line.messageEnd;
	line.fieldsInMessage ||= !isWhole || line.messageFields !== 0 || matcher.fieldsNumber === 0;
	line.messageFields = matcher.fieldsNumber;
	if (line.detail === undefined) {
		return;
	}

	for (const [name, value] of Object.entries(matcher.fieldsIn(text))) {
		if (value) {
			line.addField(name, value);
		}
	}
}

/** Any place that spells the client will do for its span. */
function takeClient(line: Line, from: number, text: string, client: string): void {
	const at = text.indexOf(client);
	line.dependsOnDigits ||= at < 0 || text.includes(client, at + 1);
	line.clientStart = at < 0 ? -1 : from + at;
	line.clientEnd = from + at + client.length;
}
