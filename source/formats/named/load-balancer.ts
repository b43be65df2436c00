import type {Format} from '../format.ts';
import {readGroups} from '../groups.ts';

const pattern =
	/(?:https?|h2|grpcs|wss?) (?<time>\S{20,30}) (?<balancer>\S{1,200}) (?<client>\S{1,45}):\d{1,5} (?<upstream>\S{1,60}) (?:\S{1,12} ){3}(?<status>\d{3}) \S{1,3} \d{1,20} (?<bytes>\d{1,20}) "(?<request>[^"\n]*)" "(?<agent>[^"\n]*)"/y;

/** The access log of an Application Load Balancer on AWS. */
export const loadBalancer: Format = {
	name: 'aws-alb',
	starts: 'hgw',
	fields: ['balancer', 'client', 'upstream', 'method', 'path', 'protocol', 'status', 'bytes', 'agent'],
	samples: [
		{
			text: 'h2 2026-01-02T03:04:05.678901Z app/shop/1 192.0.2.1:51000 - -1 -1 -1 503 - 34 366 "GET https://example.org:443/a HTTP/2.0" "curl/8" - -',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'GET https://example.org:443/a 503',
			fields: {
				balancer: 'app/shop/1',
				client: '192.0.2.1',
				method: 'GET',
				path: 'https://example.org:443/a',
				protocol: 'HTTP/2.0',
				status: '503',
				bytes: '366',
				agent: 'curl/8',
			},
		},
	],
	read: (line, start) => readGroups(line, start, pattern),
};
