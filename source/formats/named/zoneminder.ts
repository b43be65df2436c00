import {DEBUG, ERROR, FATAL, INFO, WARN} from '../../records/levels.ts';
import {CLOSE_SQUARE, DIGITS, hasText, OPEN_SQUARE, SLASH, SPACE} from '../bytes.ts';
import type {Format} from '../format.ts';

const levelsByCode = Object.entries({INF: INFO, WAR: WARN, ERR: ERROR, FAT: FATAL, PNC: FATAL, DB: DEBUG});
const CODE = String.raw`(?:INF|WAR|ERR|FAT|PNC|DB[G\d])`;
// Its PHP code can write the zone before the fraction of the second.
const process = new RegExp(String.raw`(?:\.\d{6})? (?<app>[\w.-]{1,60})\[(?<pid>\d{1,10})]\.(?=${CODE}[ -])`, 'y');
const place =
	/(?:-(?<file>[\w.-]{1,60})\/(?<line>\d{1,6}))? (?:\[(?:(?<client>[\da-f]{0,4}[.:][\da-f.:]{2,40})|(?<context>[^\]\n]{0,80}))] (?=\[))?\[/y;
const inSyslog = new RegExp(String.raw`${CODE} \[`, 'y');

/** ZoneMinder's own log files. */
export const zoneminder: Format = {
	name: 'zoneminder',
	starts: DIGITS,
	fields: ['app', 'pid', 'file', 'line', 'client', 'context'],
	samples: [
		{
			text: '01/02/26 03:04:05.678901 zmc_m1[812].WAR-zm_monitor.cpp/123 [Buffer overrun]',
			time: '2026-01-02T03:04:05.678Z',
			level: 'warn',
			message: 'Buffer overrun',
			fields: {app: 'zmc_m1', pid: '812', file: 'zm_monitor.cpp', line: '123'},
		},
		{
			text: '01/02/26 03:04:05.678901 web_php[12].ERR [192.0.2.1] [Login denied] at includes/auth.php line 10',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: '[Login denied] at includes/auth.php line 10',
			fields: {app: 'web_php', pid: '12', client: '192.0.2.1'},
		},
	],
	read(line, start) {
		const {bytes, end} = line;
		const slashed = end - start > 30 && (bytes[start + 1] === SLASH || bytes[start + 2] === SLASH);
		const timeEnd = slashed ? line.clock.stamp.read(bytes, start) : -1;
		const code = timeEnd < 0 ? -1 : line.match(process, timeEnd);
		const text = code < 0 ? -1 : line.match(place, code + 3);
		if (text < 0 || !line.clock.place()) {
			return false;
		}

		line.takeTime();
		line.level = levelOfCode(bytes, code);
		// A bracket before the message's may hold the client.
		line.clientStart = bytes[code + 3] === SPACE && text > code + 5 ? -1 : 0;
		if (bytes[end - 1] === CLOSE_SQUARE) {
			line.setMessage(text, end - 1);
		} else {
			line.setMessage(text - 1);
		}

		return true;
	},
};

/** What ZoneMinder sends to syslog: `WAR [Buffer overrun]`. Only the level is read. */
export const zoneminderInSyslog: Format = {
	name: zoneminder.name,
	starts: 'IWEFPD',
	fields: [],
	samples: [],
	read(line, start) {
		if (line.end - start < 6 || line.bytes[start + 4] !== OPEN_SQUARE || line.skip(inSyslog, start) < 0) {
			return false;
		}

		line.level = levelOfCode(line.bytes, start);
		line.setMessage(start);
		return true;
	},
};

function levelOfCode(bytes: Buffer, start: number): number {
	return levelsByCode.find(([code]) => hasText(bytes, start, code))![1];
}
