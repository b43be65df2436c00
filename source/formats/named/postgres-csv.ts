import {COMMA, findByte, SPACE} from '../bytes.ts';
import type {Format} from '../format.ts';
import {readGroups} from '../groups.ts';

const text = '[^"\\r\\n]*(?:""[^"\\r\\n]*)*';
const quoted = (name?: string): string => `(?:"(${name ? `?<${name}>` : '?:'}${text})")?`;
const pattern = new RegExp(
	`(?<time>[\\d :.-]{23} [\\w+-]{2,6}),${quoted('user')},${quoted('database')},(?<pid>\\d{1,10}),${quoted('remote')},` +
		`(?<session>[\\da-f.]{1,30}),\\d{1,20},${quoted('command')},[^,\\r\\n]{0,40},[\\d/-]{0,30},\\d{0,20},` +
		`(?<level>[A-Z]{3,7}\\d?),(?<code>\\w{5}),"(?<message>${text})` +
		`(?:",${quoted('detail')},${quoted('hint')}(?:,${quoted()},\\d{0,10},${quoted()},${quoted('statement')})?)?`,
	'y',
);

/** PostgreSQL's `csvlog`. */
export const postgresCsv: Format = {
	name: 'postgres-csv',
	starts: '',
	dated: true,
	fields: ['user', 'database', 'pid', 'remote', 'session', 'command', 'code', 'detail', 'hint', 'statement'],
	samples: [
		{
			text: '2026-01-02 03:04:05.678 UTC,"ann","shop",812,,65f3.32c,2,,2026-01-02 03:00:00 UTC,3/2,0,ERROR,42P01,"no ""cart"", sorry",,,,,,"TABLE cart",,,"psql"',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'no "cart", sorry',
			fields: {user: 'ann', database: 'shop', pid: '812', session: '65f3.32c', code: '42P01', statement: 'TABLE cart'},
		},
	],
	read(line, start) {
		const {bytes, detail} = line;
		const likely = line.end - start > 50 && bytes[start + 23] === SPACE;
		const fieldCount = detail?.fields.length;
		if (!likely || findByte(bytes, COMMA, start + 26, start + 31) > start + 30 || !readGroups(line, start, pattern)) {
			return false;
		}

		if (detail !== undefined) {
			detail.message &&= detail.message.replaceAll('""', '"');
			for (const field of detail.fields.slice(fieldCount)) {
				field[1] = field[1].replaceAll('""', '"');
			}
		}

		return true;
	},
};
