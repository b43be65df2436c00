import {hasText} from '../bytes.ts';
import type {Format} from '../format.ts';
import {recognizeMessage} from '../known/index.ts';

const header = /type=(?<type>\w{1,50}) msg=audit\((?=\d{10}\.\d{3}:)/y;
const serial = /:(?<serial>\d{1,20})\):/y;

/** Linux's audit log, which looks like logfmt but keeps its time in `msg`. */
export const audit: Format = {
	name: 'audit',
	starts: 't',
	fields: ['type', 'serial'],
	samples: [
		{
			text: 'type=USER_LOGIN msg=audit(1767323045.678:41): pid=7 res=failed',
			time: '2026-01-02T03:04:05.678Z',
			level: 'none',
			message: 'pid=7 res=failed',
			fields: {type: 'USER_LOGIN', serial: '41'},
		},
	],
	read(line, start) {
		const time = hasText(line.bytes, start, 'type=') ? line.match(header, start) : -1;
		const timeEnd = time < 0 ? -1 : line.clock.read(line.bytes, time);
		const messageStart = timeEnd < 0 ? -1 : line.match(serial, timeEnd);
		if (messageStart < 0) {
			return false;
		}

		line.takeTime();
		line.setMessage(messageStart);
		recognizeMessage(line, 'audit');
		return true;
	},
};
