import {ERROR, INFO, WARN} from '../../records/levels.ts';
import {MINUTE} from '../../support/duration.ts';
import {hasText} from '../bytes.ts';
import type {Format} from '../format.ts';

const OPENING = '<![LOG[';
const message = /[^\r\n]*?(?=]LOG]!><time=")/y;
const stamp = /^]LOG]!><time="([\d:.]{8,16})([+-]\d{1,3})?" date="(\d\d?)-(\d\d?)-(\d{4})"/;
const attribute = / (component|thread|file)="([^"]{1,300})"/g;

/** The CMTrace format of Configuration Manager and Intune, which has its header after the message. */
export const sccm: Format = {
	name: 'sccm',
	starts: '<',
	fields: ['component', 'thread', 'file'],
	samples: [
		{
			text: '<![LOG[Failed to start]LOG]!><time="04:04:05.678-60" date="01-02-2026" component="Setup" context="" type="3">',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'Failed to start',
			fields: {component: 'Setup'},
		},
	],
	read(line, start) {
		const {clock} = line;
		const end = hasText(line.bytes, start, OPENING) ? line.skip(message, start) : -1;
		const header = end < 0 ? '' : line.slice(end, line.end);
		const [, time, bias, month, day, year] = stamp.exec(header) ?? [];
		if (time === undefined || clock.read(Buffer.from(`${year}-${month}-${day} ${time}${bias ? 'Z' : ''}\n`), 0) < 0) {
			return false;
		}

		line.takeTime();
		// Windows counts the minutes from local time to UTC, so the sign is the opposite of an offset's.
		line.time += Number(bias ?? 0) * MINUTE;
		line.level = header.includes(' type="3"') ? ERROR : header.includes(' type="2"') ? WARN : INFO;
		line.setMessage(start + OPENING.length, end);
		for (const [, name, value] of header.matchAll(attribute)) {
			line.addField(name!, value!);
		}

		return true;
	},
};
