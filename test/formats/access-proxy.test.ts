import {expect, test} from 'vitest';
import {read} from './read.ts';

test.each([
	['198.51.100.2 (192.0.2.5) - -', {client: '198.51.100.2', proxy: '192.0.2.5'}],
	['198.51.100.2 (192.0.2.5) - ann lee', {client: '198.51.100.2', proxy: '192.0.2.5', user: 'ann lee'}],
	['a.example 2001:db8::1 (192.0.2.5) - -', {vhost: 'a.example', client: '2001:db8::1', proxy: '192.0.2.5'}],
	[
		'198.51.100.2, 10.0.0.1 (192.0.2.5) - -',
		{client: '198.51.100.2', forwarded: '198.51.100.2, 10.0.0.1', proxy: '192.0.2.5'},
	],
	['- (192.0.2.5) - -', {client: '192.0.2.5'}],
])('behind a proxy, the client of `%s` is the visitor', (lead, expected) => {
	const [{fields}] = read(`${lead} [02/Jan/2026:03:04:05 +0000] "GET /a HTTP/1.1" 200 -\n`);
	expect(fields).toEqual({...expected, method: 'GET', path: '/a', protocol: 'HTTP/1.1', status: '200'});
});
