import {hasText} from '../bytes.ts';
import type {Format} from '../format.ts';
import {readGroups} from '../groups.ts';

const pattern =
	/type=(?<type>\w{1,50}) msg=audit\((?<time>\d{10}\.\d{3}):(?<serial>\d{1,20})\): ?(?<message>[^\r\n]*)/y;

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
	read: (line, start) => hasText(line.bytes, start, 'type=') && readGroups(line, start, pattern),
};
