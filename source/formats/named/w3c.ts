import {COLON, DIGITS, findByte, isBlank, NEWLINE, SPACE} from '../bytes.ts';
import type {Format} from '../format.ts';
import {takeGroups} from '../groups.ts';

const iisFields =
	'date time s-ip cs-method cs-uri-stem cs-uri-query s-port cs-username c-ip cs(User-Agent) cs(Referer) sc-status sc-substatus sc-win32-status time-taken';
const iisStart = /\S{10} \S{8} [\da-f:.%]{3,50} [A-Z]{3,10} \//y;

const names = new Map(
	Object.entries({
		c_ip: 'client',
		cs_username: 'user',
		cs_method: 'method',
		cs_uri_stem: 'path',
		cs_uri: 'path',
		cs_uri_query: 'query',
		sc_status: 'status',
		sc_bytes: 'bytes',
		cs_user_agent: 'agent',
		cs_referer: 'referrer',
	}),
);

const readIis = readerOf(iisFields);

/** The W3C extended format of IIS and CloudFront. Without its `#Fields:` line, a file is taken to have IIS's own. */
export const w3c: Format = {
	name: 'w3c',
	starts: DIGITS,
	dated: true,
	fields: [...new Set(names.values()), 's_ip', 's_port', 'sc_substatus', 'sc_win32_status', 'time_taken'],
	samples: [
		{
			text: '2026-01-02 03:04:05 192.0.2.9 GET /a x=1 443 - 192.0.2.1 curl/8 - 500 0 0 15',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: 'GET /a?x=1 500',
			fields: {
				client: '192.0.2.1',
				method: 'GET',
				path: '/a',
				query: 'x=1',
				status: '500',
				agent: 'curl/8',
				s_ip: '192.0.2.9',
				s_port: '443',
				sc_substatus: '0',
				sc_win32_status: '0',
				time_taken: '15',
			},
		},
	],
	read: (line, start) =>
		line.bytes[start + 19] === SPACE &&
		line.bytes[start + 20]! <= COLON &&
		line.skip(iisStart, start) >= 0 &&
		readIis(line, start),
	adapt(sample) {
		const at = sample.indexOf('#Fields: date');
		const fields = at < 0 ? '' : sample.toString('latin1', at + 9, findByte(sample, NEWLINE, at, sample.length));
		return fields.includes('sc-status') ? {...w3c, read: readerOf(fields)} : undefined;
	},
};

function readerOf(fields: string): Format['read'] {
	const columns = fields
		.trim()
		.toLowerCase()
		.split(/\s+/)
		.map(field => field.replace(/\)$/, '').replace(/\W/g, '_'))
		.map(name => names.get(name) ?? name);
	return (line, start) => {
		const values = isBlank(line.bytes[start + 10]!)
			? line
					.slice(start, line.end)
					.trimEnd()
					.split(/[ \t]/, columns.length + 1)
			: [];
		const groups = Object.fromEntries(columns.map((name, index) => [name, values[index]]));
		if (values.length !== columns.length || !/^\d{3}$/.test(groups.status ?? '')) {
			return false;
		}

		takeGroups(line, {...groups, time: `${groups.time}Z`}, start);
		return true;
	};
}
