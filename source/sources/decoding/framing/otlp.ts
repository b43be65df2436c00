import {entryLine, member, memberOpening} from './entry.ts';

type JsonObject = Readonly<Record<string, unknown>>;

/** OpenTelemetry has four severity numbers to a level, from 1 on. */
const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];
/** Values that are nested deeper are replaced by a note. */
const MOST_DEPTH = 32;
/** Neighbouring records share their second, and writing a date takes longer than all their attributes. */
const lastSecond = {digits: '-', text: ''};
/** Records share their attributes' names, too. */
const openings = new Map<string, string>();
const MOST_OPENINGS = 1000;
const LONGEST_KEPT_KEY = 200;

/**
 * One line of a JSON log, without its line feed, for each record of an `ExportLogsServiceRequest` in OTLP's JSON
 * encoding. Ids may also be bytes, and 64-bit numbers anything whose `toString` gives their digits. What does not fit
 * the schema counts as absent.
 */
export function* otlpLines(request: unknown): Generator<string> {
	for (const resourceLogs of objectsIn(objectOf(request).resourceLogs)) {
		const resourceMembers = attributeMembers(objectOf(resourceLogs.resource).attributes);
		// The second names are those from before version 0.15 of the protocol.
		for (const scopeLogs of objectsIn(resourceLogs.scopeLogs ?? resourceLogs.instrumentationLibraryLogs)) {
			const scope = objectOf(scopeLogs.scope ?? scopeLogs.instrumentationLibrary);
			const logger = member(',"logger":"', textOf(scope.name));
			// A join gives one flat text. A sum would be walked again for each record.
			const shared = [resourceMembers, logger, attributeMembers(scope.attributes)].join('');
			for (const record of objectsIn(scopeLogs.logRecords ?? scopeLogs.logs)) {
				yield recordLine(record, shared);
			}
		}
	}
}

/** Of two fields with one name the later wins, so the record's own follow the `shared` ones. */
function recordLine(record: JsonObject, shared: string): string {
	const body = plainValue(record.body, 0);
	const own =
		attributeMembers(record.attributes) +
		member(',"event.name":"', textOf(record.eventName)) +
		member(',"trace_id":"', idOf(record.traceId)) +
		member(',"span_id":"', idOf(record.spanId));
	return entryLine({
		time: timeOf(record.timeUnixNano) ?? timeOf(record.observedTimeUnixNano),
		level: levelOf(record),
		message: typeof body === 'string' || body === undefined ? body : JSON.stringify(body),
		members: shared + own,
	});
}

function timeOf(nanoseconds: unknown): string | undefined {
	const digits = typeof nanoseconds === 'number' ? nanoseconds.toFixed(0) : String(nanoseconds);
	// Zero means that the time is unknown.
	if (!/^[1-9]\d{6,19}$/.test(digits)) {
		return undefined;
	}

	const seconds = digits.slice(0, -9);
	if (seconds !== lastSecond.digits) {
		lastSecond.digits = seconds;
		lastSecond.text = new Date(Number(seconds) * 1000).toISOString().slice(0, -'000Z'.length);
	}

	return `${lastSecond.text}${digits.slice(-9, -6).padStart(3, '0')}Z`;
}

/** The number is on a fixed scale, whereas the text is whatever the program calls it. */
function levelOf({severityNumber, severityText}: JsonObject): string | undefined {
	return (
		LEVELS[Math.floor((Number(severityNumber) - 1) / 4)] ??
		/^SEVERITY_NUMBER_([A-Z]{4,5})\d?$/.exec(String(severityNumber))?.[1]?.toLowerCase() ??
		textOf(severityText)
	);
}

/** An id of zeros is none. */
function idOf(id: unknown): string | undefined {
	const hex = id instanceof Uint8Array ? Buffer.from(id).toString('hex') : textOf(id);
	if (hex === undefined || /^0*$/.test(hex)) {
		return undefined;
	}

	// Protocol buffers' own JSON mapping writes bytes in base64.
	return hex.endsWith('=') ? Buffer.from(hex, 'base64').toString('hex') : hex.toLowerCase();
}

function attributeMembers(attributes: unknown): string {
	let members = '';
	for (const {key, value} of objectsIn(attributes)) {
		members += member(openingOf(String(key)), plainValue(value, 0));
	}

	return members;
}

function openingOf(key: string): string {
	let opening = openings.get(key);
	if (opening === undefined) {
		opening = memberOpening(key, 'attributes.');
		if (openings.size < MOST_OPENINGS && key.length <= LONGEST_KEPT_KEY) {
			openings.set(key, opening);
		}
	}

	return opening;
}

/** The value that an `AnyValue` holds. */
function plainValue(anyValue: unknown, depth: number): unknown {
	if (depth > MOST_DEPTH) {
		return '(nested too deeply)';
	}

	const {stringValue, boolValue, intValue, doubleValue, bytesValue, arrayValue, kvlistValue} = objectOf(anyValue);
	if (arrayValue) {
		return objectsIn(objectOf(arrayValue).values).map(value => plainValue(value, depth + 1));
	}

	if (kvlistValue) {
		const pairs = objectsIn(objectOf(kvlistValue).values);
		return Object.fromEntries(pairs.map(({key, value}) => [String(key), plainValue(value, depth + 1)]));
	}

	if (bytesValue instanceof Uint8Array) {
		return Buffer.from(bytesValue).toString('base64');
	}

	if (intValue !== undefined && intValue !== null) {
		const digits = String(intValue);
		return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits;
	}

	const value = stringValue ?? boolValue ?? doubleValue ?? bytesValue;
	return typeof value === 'object' ? undefined : value;
}

function textOf(value: unknown): string | undefined {
	return typeof value === 'string' && value !== '' ? value : undefined;
}

function objectOf(value: unknown): JsonObject {
	return typeof value === 'object' && value !== null ? (value as JsonObject) : {};
}

function objectsIn(list: unknown): JsonObject[] {
	return Array.isArray(list) ? list.map(objectOf) : [];
}
