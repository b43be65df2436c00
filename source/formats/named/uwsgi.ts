import {hasText} from '../bytes.ts';
import type {Format} from '../format.ts';
import {readRequest} from '../requests/index.ts';

const worker = /\[pid: (?<pid>\d{1,10})\|app: [-\d]{1,10}\|req: [-\d/]{3,40}] /y;

/** The request log of uWSGI. */
export const uwsgi: Format = {
	name: 'uwsgi',
	starts: '[',
	fields: ['pid', 'client', 'method', 'path', 'query', 'status', 'bytes', 'duration'],
	samples: [
		{
			text: '[pid: 812|app: 0|req: 1/1] 192.0.2.1 () {34 vars in 380 bytes} [Fri Jan  2 03:04:05 2026] GET /cart => generated 21 bytes in 12 msecs (HTTP/1.1 500) 2 headers in 79 bytes (1 switches on core 0)',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: 'GET /cart 500',
			fields: {
				pid: '812',
				client: '192.0.2.1',
				method: 'GET',
				path: '/cart',
				status: '500',
				bytes: '21',
				duration: '12ms',
			},
		},
	],
	read(line, start) {
		const at = hasText(line.bytes, start, '[pid: ') ? line.match(worker, start) : -1;
		return at >= 0 && readRequest(line, at);
	},
};
