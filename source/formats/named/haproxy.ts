import {DIGITS} from '../bytes.ts';
import type {Format} from '../format.ts';
import {readGroups} from '../groups.ts';

const pattern =
	/(?<client>[\da-f.:]{2,45}):\d{1,5} \[(?<time>[^\]\n]{20,30})] (?<frontend>\S{1,100}) (?<backend>[^\s/]{1,100})\/(?<server>\S{1,100}) (?<timers>[-+\d/]{9,60}) (?<status>\d{3}) \+?(?<bytes>\d{1,20}) \S{1,200} \S{1,200} (?<termination>\S{4}) [^"\n]{1,2000}"(?<request>[^"\r\n]*)/y;

/** HAProxy's HTTP log, by itself or inside syslog. */
export const haproxy: Format = {
	name: 'haproxy',
	starts: DIGITS,
	fields: [
		'client',
		'frontend',
		'backend',
		'server',
		'timers',
		'termination',
		'method',
		'path',
		'protocol',
		'status',
		'bytes',
	],
	samples: [
		{
			text: '192.0.2.1:51000 [02/Jan/2026:03:04:05.678] www shop/web1 0/0/1/-1/9 502 209 - - SH-- 1/1/0/0/0 0/0 "GET /cart HTTP/1.1"',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'GET /cart 502',
			fields: {
				client: '192.0.2.1',
				frontend: 'www',
				backend: 'shop',
				server: 'web1',
				timers: '0/0/1/-1/9',
				termination: 'SH--',
				method: 'GET',
				path: '/cart',
				protocol: 'HTTP/1.1',
				status: '502',
				bytes: '209',
			},
		},
	],
	read: (line, start) => readGroups(line, start, pattern),
};
