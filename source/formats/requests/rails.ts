import {hasText, numberAt, OPEN_SQUARE, SPACE} from '../bytes.ts';
import {registerMessageFields} from '../fields/message-fields.ts';
import {levelOfStatus} from '../level-words.ts';
import type {Line} from '../line.ts';
import {takeClient} from '../web.ts';

const tags = /(?:\[[^\]\n]{0,100}] ){1,8}/y;
// Phoenix writes the same as `[info] Sent 500 in 12ms`.
const completed =
	/(?:Completed|Sent) [1-5]\d\d (?:[A-Z][A-Za-z' -]{1,40} )?in (?<duration>\d{1,9}(?:\.\d{1,6})?(?:\xc2\xb5|m)?s)/y;
const started =
	/Started (?<method>[A-Z]{3,10}) "(?<path>[^"?\n]{1,8192})(?:\?(?<query>[^"\n]{0,8192}))?" for (?=\S{2,45} at \d)/y;
const startedAnywhere = new RegExp(started.source);
const startedFields = registerMessageFields({
	names: ['method', 'path', 'query'],
	read: message => startedAnywhere.exec(message)?.groups ?? {},
});

/**
 * Rails logs a request in several lines. The last has the status and the time taken, and counts as the request. The
 * first has the path, the client, and a time, which a log with no headers has nowhere else.
 */
export function readRailsRequest(line: Line, from: number): boolean {
	const {bytes} = line;
	const start = bytes[from] === OPEN_SQUARE ? Math.max(from, line.skip(tags, from)) : from;
	const isPhoenix = hasText(bytes, start - '[info] '.length, '[info] Sent ');
	const statusAt = start + (isPhoenix ? 'Sent ' : 'Completed ').length;
	if ((isPhoenix || hasText(bytes, start, 'Completed ')) && line.match(completed, start) >= 0) {
		line.status = numberAt(bytes, statusAt, statusAt + 3);
		line.level = levelOfStatus(line.status, line.level);
		line.pathStart = start;
		line.pathEnd = start;
		line.field('status', statusAt, statusAt + 3);
		return true;
	}

	const client = hasText(bytes, start, 'Started ') ? line.match(started, start) : -1;
	if (client < 0) {
		return false;
	}

	const clientEnd = bytes.indexOf(SPACE, client);
	takeClient(line, client, clientEnd);
	line.fieldsInMessage = true;
	line.messageFields = startedFields;
	if (Number.isNaN(line.time) && line.clock.read(bytes, clientEnd + 4) >= 0) {
		line.takeTime();
	}

	return true;
}
