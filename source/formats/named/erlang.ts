import {ERROR, INFO, NONE} from '../../records/levels.ts';
import {hasText, skipLetters} from '../bytes.ts';
import type {Format} from '../format.ts';
import {levelAt} from '../level-words.ts';

const title = /=[A-Z]{1,12} REPORT={4} /y;

/** The reports of Erlang's logger, whose message starts on the next line. */
export const erlang: Format = {
	name: 'erlang',
	starts: '=',
	fields: [],
	samples: [
		{
			text: '=ERROR REPORT==== 2-Jan-2026::03:04:05 ===\n** Generic server cart terminating',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: '** Generic server cart terminating',
			fields: {},
		},
		{
			text: '=CRASH REPORT==== 2-Jan-2026::03:04:05.678901 ===',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'CRASH REPORT',
			fields: {},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const timeStart = line.skip(title, start);
		if (timeStart < 0 || line.clock.read(bytes, timeStart) < 0) {
			return false;
		}

		// The reports that are named after no level are those of progress, of crashes and of supervisors.
		const level = hasText(bytes, start, '=PROGRESS') ? INFO : levelAt(bytes, start + 1, skipLetters(bytes, start + 1));
		line.takeTime();
		line.level = level === NONE ? ERROR : level;
		line.setMessage(start + 1, timeStart - 5);
		line.awaitsLevel = true;
		return true;
	},
};
