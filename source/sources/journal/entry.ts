import {RECORD_LIMIT} from '../../records/types.ts';
import type {JournalFields} from './export-format.ts';

export type JournalEntry = {
	readonly cursor: string;
	/** In microseconds since the epoch. */
	readonly time: number;
	/** The name of its channel, after `journal:`. */
	readonly unit: string;
	readonly fields: JournalFields;
};

/** What is asked of journalctl. It always adds the cursor and the time. */
export const FIELD_NAMES = [
	'MESSAGE',
	'PRIORITY',
	'SYSLOG_IDENTIFIER',
	'SYSLOG_PID',
	'UNIT',
	'COREDUMP_UNIT',
	'CONTAINER_NAME',
	'_COMM',
	'_HOSTNAME',
	'_PID',
	'_UID',
	'_SYSTEMD_UNIT',
	'_TRANSPORT',
];

const CUT_MARK = ' [cut]';
const LONGEST_NAME = 256;
// systemd makes a unit for each login, connection or crash: session-41.scope, sshd@7-192.0.2.1:22-….service.
const ONE_OFF_SCOPE = /^(session|run|docker|libpod|crio|cri-containerd)-.*\.scope$/;
const NUMBERED_INSTANCE = /@\d+-\d.*(?=\.service$)/;

export function entryOf(fields: JournalFields): JournalEntry {
	return {cursor: fields.__CURSOR!, time: Number(fields.__REALTIME_TIMESTAMP), unit: channelOf(fields), fields};
}

/** The unit that wrote an entry, or the one that it is about, as in `journalctl --unit`. */
export function unitOf(fields: JournalFields): string | undefined {
	return subjectOf(fields) ?? fields._SYSTEMD_UNIT;
}

export function appOf(fields: JournalFields): string | undefined {
	return fields.SYSLOG_IDENTIFIER ?? fields._COMM;
}

/** A line as `journalctl -o json` would write it, with only the fields that are read. One character is one byte. */
export function lineOf({fields}: JournalEntry, onCut: () => void): string {
	const shown = {
		__REALTIME_TIMESTAMP: fields.__REALTIME_TIMESTAMP,
		PRIORITY: fields.PRIORITY,
		_HOSTNAME: fields._HOSTNAME,
		SYSLOG_IDENTIFIER: appOf(fields),
		_PID: fields._PID ?? fields.SYSLOG_PID,
		_SYSTEMD_UNIT: fields._SYSTEMD_UNIT,
		UNIT: subjectOf(fields),
		_TRANSPORT: fields._TRANSPORT,
		CONTAINER_NAME: fields.CONTAINER_NAME,
		MESSAGE: fields.MESSAGE ?? '',
	};
	let line = JSON.stringify(shown);
	if (line.length >= RECORD_LIMIT) {
		onCut();
	}

	// The reader cannot open a line that it has to cut, so the message is cut here.
	for (let kept = shown.MESSAGE.length; line.length >= RECORD_LIMIT && kept > 0; ) {
		kept = Math.floor(kept * 0.9 * (RECORD_LIMIT / line.length));
		line = JSON.stringify({...shown, MESSAGE: shown.MESSAGE.slice(0, kept) + CUT_MARK});
	}

	return `${line}\n`;
}

/** Any process can set these fields, so they count only from systemd itself and from root. */
function subjectOf(fields: JournalFields): string | undefined {
	if (fields._PID === '1') {
		return fields.UNIT;
	}

	return fields._UID === '0' ? fields.COREDUMP_UNIT : undefined;
}

function channelOf(fields: JournalFields): string {
	if (fields._TRANSPORT === 'kernel') {
		return 'kernel';
	}

	const unit =
		fields.CONTAINER_NAME ?? unitOf(fields)?.replace(ONE_OFF_SCOPE, '$1.scope').replace(NUMBERED_INSTANCE, '@');
	const name = (unit || appOf(fields) || 'other').slice(0, LONGEST_NAME);
	return /[\x80-\xff]/.test(name) ? Buffer.from(name, 'latin1').toString() : name;
}
