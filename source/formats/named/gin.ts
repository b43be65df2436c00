import {hasText} from '../bytes.ts';
import type {Format} from '../format.ts';
import {readGroups} from '../groups.ts';

const pattern =
	/\[GIN] (?<time>[\d/]{10} - [\d:]{8}) \| (?<status>\d{3}) \|(?<duration>[^|\n]{1,40})\|(?<client>[^|\n]{1,60})\| (?<method>[A-Z]{1,10}) {1,10}"?(?<path>[^"\r\n]*)/y;

/** The request log of Go's Gin framework. */
export const gin: Format = {
	name: 'gin',
	starts: '[',
	fields: ['client', 'method', 'path', 'status', 'duration'],
	samples: [
		{
			text: '[GIN] 2026/01/02 - 03:04:05 | 500 |       1.2ms |       192.0.2.1 | POST     "/cart?x=1"',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: 'POST /cart?x=1 500',
			fields: {client: '192.0.2.1', method: 'POST', path: '/cart', status: '500', duration: '1.2ms'},
		},
	],
	read: (line, start) => hasText(line.bytes, start, '[GIN]') && readGroups(line, start, pattern),
};
