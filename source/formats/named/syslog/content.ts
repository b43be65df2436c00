import {NONE} from '../../../records/levels.ts';
import {OPEN_SQUARE, SPACE, skipBlanks, skipLetters} from '../../bytes.ts';
import {FormatDetector} from '../../detector.ts';
import {general} from '../../general/index.ts';
import {followsNoun} from '../../general/prose.ts';
import type {Line} from '../../line.ts';
import {access} from '../access/index.ts';
import {apacheError} from '../apache-error.ts';
import {glog} from '../glog.ts';
import {haproxy} from '../haproxy.ts';
import {json} from '../json.ts';
import {logfmt} from '../logfmt.ts';
import {nginxError} from '../nginx-error.ts';

const uptime = /\[ {0,8}(?<uptime>\d{1,7}\.\d{3,9})]/y;
const inner = new FormatDetector([json, apacheError, access, nginxError, glog, logfmt, haproxy, general]);

/** What a program sends to syslog is often a line of its own log, header and all. `level` is the priority's. */
export function readContent(line: Line, from: number, level: number): void {
	const {bytes} = line;
	const start = bytes[from] === OPEN_SQUARE ? skipBlanks(bytes, Math.max(from, line.match(uptime, from))) : from;
	const fields = line.detail?.fields.length ?? 0;
	const found = inner.read(line, start);
	// Only a header with both a time and a level is taken off. A bare `error:` gives the level, and stays.
	if (
		found &&
		line.status === 0 &&
		line.format !== json.name &&
		line.format !== logfmt.name &&
		(Number.isNaN(line.time) || line.level === NONE)
	) {
		const wordEnd = skipLetters(bytes, start);
		const noun = bytes[wordEnd] === SPACE && followsNoun(bytes, wordEnd + 1);
		const stated = level !== NONE || noun ? NONE : line.level;
		line.detail?.fields.splice(fields);
		line.clear(start);
		line.setMessage(start);
		line.level = stated;
		if (line.detail !== undefined) {
			line.detail.message = undefined;
		}
	}

	line.level = line.level === NONE ? level : line.level;

	line.format = 'syslog';
}
