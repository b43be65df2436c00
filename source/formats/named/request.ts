import type {Format} from '../format.ts';
import {startsWithLevel} from '../level-words.ts';
import {readRequest} from '../requests/index.ts';
import {readRailsRequest} from '../requests/rails.ts';
import {access} from './access/index.ts';

/** A request with no header before it, in a layout that no other format knows. */
export const request: Format = {
	name: 'request',
	fields: ['client', 'user', 'method', 'path', 'query', 'protocol', 'status', 'bytes', 'duration', 'file'],
	samples: [
		{
			text: 'GET /cart?x=1 500 12.345 ms - 148',
			time: null,
			level: 'error',
			message: 'GET /cart?x=1 500',
			fields: {method: 'GET', path: '/cart', query: 'x=1', status: '500', bytes: '148', duration: '12.345ms'},
		},
	],
	read(line, start) {
		line.setMessage(start);
		return readRequest(line, start) || readRailsRequest(line, start);
	},
};

/** Leaves `INFO:werkzeug:192.0.2.1 - - [...]` to the general reader, since its first word is no client or virtual host. */
export const accessWithoutHeader: Format = {
	...access,
	read: (line, start) => !startsWithLevel(line.bytes, start) && access.read(line, start),
};
