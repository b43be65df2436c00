import {NONE} from '../../records/levels.ts';
import type {Format} from '../format.ts';
import type {LevelStyleHints} from '../line.ts';
import {glog} from '../named/glog.ts';
import {readStructured} from '../named/inner.ts';
import {layoutFormats} from '../named/layout-list.ts';
import {addHeaderFields} from './fields.ts';
import {HabitCount} from './habits.ts';
import {Header} from './header.ts';
import {layoutsByShape} from './layouts.ts';
import {readRequest} from './request.ts';
import {readUsualHeader} from './shortcut.ts';
import {walkHeader} from './walk.ts';

const layouts = layoutsByShape(layoutFormats);
const header = new Header();
let habitCount: HabitCount | undefined;

/** Any line whose header states a time or a level. */
export const general: Format = {
	name: 'general',
	dated: true,
	fields: ['pid', 'tid', 'thread', 'logger', 'file', 'line', 'client', 'context', 'request_id', 'trace_id', 'span_id'],
	samples: [
		{
			text: '2026-01-02 03:04:05.678 UTC [812] ERROR:  relation "carts" does not exist',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'relation "carts" does not exist',
			fields: {pid: '812'},
		},
	],
	skim: (line, start) => habitCount === undefined && readUsualHeader(line, start),
	read(line, start) {
		const found = walkHeader(header, line, start);
		habitCount?.add(header);
		if (!found) {
			return false;
		}

		const layout = layouts.get(header.parts.shape);
		if (line.detail !== undefined) {
			addHeaderFields(line, header.parts, layout?.names);
		}

		const {level, timed, time, zoned, messageStart} = header;
		line.setMessage(messageStart, header.messageEnd);
		line.level = level;
		// `kubectl logs --timestamps` puts a time before a line that has a header of its own.
		if (
			level === NONE &&
			!readStructured(line, messageStart) &&
			!line.attempt(glog.read, Math.min(line.end, header.parts.ends[0]! + 1))
		) {
			readRequest(line, start);
		}

		if (timed && Number.isNaN(line.time)) {
			line.time = time;
			line.zoned = zoned;
		}

		// A time on a line of its own, as in Oracle's alert log, heads the next.
		line.awaitsLevel = level === NONE && header.parts.count === 1 && messageStart >= line.end;
		line.format = layout?.format ?? 'general';
		return true;
	},
};

/** The habits of the lines that the general reader is given while `readSample` runs. */
export function learnHabits(readSample: () => void): LevelStyleHints {
	const count = new HabitCount();
	habitCount = count;
	readSample();
	habitCount = undefined;
	return count.habits;
}
