import {CLOSED} from '../../records/rows.ts';
import {CLOSE_SQUARE, findByte, numberAt, QUESTION, QUOTE, SLASH, SPACE} from '../bytes.ts';
import type {Format} from '../format.ts';
import {levelOfStatus} from '../level-words.ts';
import {takeClient} from '../web.ts';

// Its log for proxy hosts has the first two, and its other log has not.
const upstream = /] (?:(?<cache>[A-Z-]{1,12}) (?<upstream_status>[-\d, :]{1,60}?) )?(?=[1-5]\d\d - [A-Z-])/y;
const request = / - (?<method>[A-Z-]{1,12}) https? (?<vhost>\S{1,255}) "(?=[^"\n]{0,8192}" \[Client [^\]\n]{1,50}])/y;
const trailing =
	/] \[Length (?<bytes>\d{1,20})] \[Gzip [^\]\n]{1,10}](?: \[Sent-to (?<upstream>[^\]\n]{0,255})])? "(?<agent>[^"\n]{0,4096})" "(?<referrer>[^"\n]{0,4096})"/y;
const CLIENT = '" [Client ';

/** The access logs of Nginx Proxy Manager. */
export const nginxProxyManager: Format = {
	name: 'nginx-proxy-manager',
	starts: '[',
	fields: [
		'cache',
		'upstream_status',
		'upstream',
		'vhost',
		'client',
		'method',
		'path',
		'query',
		'status',
		'bytes',
		'agent',
		'referrer',
	],
	samples: [
		{
			text: '[02/Jan/2026:03:04:05 +0000] - 502 502 - GET https example.org "/cart?x=1" [Client 192.0.2.1] [Length 154] [Gzip -] [Sent-to shop] "curl/8" "-"',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: 'GET /cart?x=1 502',
			fields: {
				upstream_status: '502',
				method: 'GET',
				vhost: 'example.org',
				path: '/cart',
				query: 'x=1',
				status: '502',
				client: '192.0.2.1',
				bytes: '154',
				upstream: 'shop',
				agent: 'curl/8',
			},
		},
	],
	read(line, start) {
		const {bytes, end} = line;
		const timeEnd = end - start > 60 && bytes[start + 3] === SLASH ? line.clock.read(bytes, start + 1) : -1;
		const statusAt = timeEnd < 0 ? -1 : line.match(upstream, timeEnd);
		const target = statusAt < 0 ? -1 : line.match(request, statusAt + 3);
		if (target < 0) {
			return false;
		}

		const targetEnd = findByte(bytes, QUOTE, target, end);
		const clientEnd = findByte(bytes, CLOSE_SQUARE, targetEnd, end);
		line.takeTime();
		line.status = numberAt(bytes, statusAt, statusAt + 3);
		line.level = levelOfStatus(line.status);
		line.flags |= CLOSED;
		// The method and the path stand apart, so there is no span that holds the request.
		line.messageStart = -1;
		line.pathStart = target;
		line.pathEnd = findByte(bytes, QUESTION, target, targetEnd);
		takeClient(line, targetEnd + CLIENT.length, clientEnd);
		if (line.detail !== undefined) {
			const method = line.slice(statusAt + 6, findByte(bytes, SPACE, statusAt + 6, end));
			line.addField('path', line.slice(target, line.pathEnd));
			line.field('query', line.pathEnd + 1, targetEnd);
			line.field('status', statusAt, statusAt + 3);
			line.match(trailing, clientEnd);
			line.detail.message = `${method} ${line.slice(target, targetEnd)} ${line.status}`;
		}

		return true;
	},
};
