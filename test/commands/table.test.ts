import {expect, test} from 'vitest';
import {below, createRandom, skewed} from '../../source/generator/random.ts';
import {run, scratch} from '../helpers/cli.ts';
import {accessLine, appLine, lines, START} from '../helpers/logs.ts';

type Event = {time: number; level: string; host?: string; plan: string; user: string; ms?: number};

/** The oracle works on these objects, and shares no code with the program. */
function eventsOf(count: number): Event[] {
	const random = createRandom('table');
	return Array.from({length: count}, (_, index) => ({
		time: START + index * 700 + below(random, 5000),
		level: random() < 0.07 ? 'error' : 'info',
		host: random() < 0.05 ? undefined : ['web1', 'Web1', 'web 2', 'wéb"3'][skewed(random, 4)],
		plan: random() < 0.5 ? 'free' : 'pro',
		user: `u${below(random, 300)}`,
		ms: random() < 0.1 ? undefined : Math.round(Math.exp(random() * 12)) / 10,
	}));
}

const took = (ms?: number) => ms && (ms >= 1000 ? `${(ms / 1000).toFixed(4)}s` : `${ms}ms`);
const pairs = ({host, plan, user, ms}: Event) =>
	Object.entries({host: host && JSON.stringify(host), plan, user, took: took(ms)})
		.flatMap(([name, value]) => (value ? `${name}=${value}` : []))
		.join(' ');
const layouts: Record<string, (event: Event) => string> = {
	json: ({time, ms, ...rest}) => JSON.stringify({time: new Date(time), msg: 'done', took: took(ms), ...rest}),
	logfmt: event => `time=${new Date(event.time).toISOString()} level=${event.level} msg=done ${pairs(event)}`,
};

function oracle(events: Event[], keyOf: (event: Event) => object) {
	const groups = new Map<string, Event[]>();
	for (const event of events) {
		const key = JSON.stringify(keyOf(event));
		groups.set(key, [...(groups.get(key) ?? []), event]);
	}

	return groups;
}

async function table(log: string, ...flags: string[]) {
	const result = await run(['table', ...flags, 'app.log'], {cwd: scratch({'app.log': log})});
	return {...result, json: () => JSON.parse(result.stdout)};
}

test.each(Object.keys(layouts))('every column of a %s log agrees with an oracle', async layout => {
	const events = eventsOf(3000);
	const log = events.map(event => `${layouts[layout]!(event)}\n`).join('');
	const show = 'count,errors,share,rate,first,last,sum(took),avg(took),min(took),max(took),distinct(user)';
	const flags = ['--by', 'host,plan', '--every', '10m', '--show', `${show},p50(@duration),p99.9(took)`];
	const {rows, estimated} = (await table(log, '--json', ...flags)).json();

	const from = ({time}: Event) => new Date(time - (time % 600_000));
	const groups = oracle(events, event => [from(event), event.host ?? null, event.plan]);
	expect([rows.length, estimated]).toEqual([groups.size, false]);
	for (const row of rows) {
		const group = groups.get(JSON.stringify([row.from, row.by.host, row.by.plan]))!;
		const times = group.map(({time}) => time);
		const values = group.flatMap(({ms}) => ms ?? []).sort((a, b) => a - b);
		const sum = values.reduce((a, b) => a + b);
		expect(row).toMatchObject({
			count: group.length,
			errors: group.filter(({level}) => level === 'error').length,
			share: expect.closeTo(group.length / events.filter(event => from(event).toISOString() === row.from).length, 9),
			rate: expect.closeTo(group.length / 600, 9),
			first: new Date(Math.min(...times)).toISOString(),
			last: new Date(Math.max(...times)).toISOString(),
			'sum(took)': expect.closeTo(sum, 4),
			'avg(took)': expect.closeTo(sum / values.length, 4),
			'min(took)': values[0],
			'max(took)': values.at(-1),
			'distinct(user)': new Set(group.map(({user}) => user)).size,
		});
		for (const [column, share] of [
			['p50(@duration)', 0.5],
			['p99.9(took)', 0.999],
		] as const) {
			expect(Math.abs(row[column] / values[Math.ceil(share * values.length) - 1]! - 1)).toBeLessThan(0.01);
		}
	}
});

const request = (index: number, path: string, seconds: string) =>
	accessLine(index, '192.0.2.1', path, 200).replace('\n', ` ${seconds}\n`);
const mixed =
	lines(30, index => request(index, `/api/orders/${index}`, '0.100')) +
	lines(2, index => request(30 + index, '/export', '2.600')) +
	lines(8, index => appLine(33 + index, 'error', `Lost ${index} mails`));

test('by default requests go by route and the rest by template, and a guessed unit is said', async () => {
	const {stdout, stderr} = await table(mixed);
	expect(stdout.split('\n')).toEqual([
		'count  share    rate  errors    err%    p50    p95    max  @route or @template',
		'   30  75.0%  0.75/s       0    0.0%  100ms  100ms  100ms  /api/orders/<*>',
		'    8  20.0%   0.2/s       8  100.0%      -      -      -  Lost <*> mails',
		'    2   5.0%     3/m       0    0.0%   2.6s   2.6s   2.6s  /export',
		'',
	]);
	expect(stderr).toMatch(/^logvisor: guessed that the duration appended to each line is in seconds.*\n$/);
});

test('sorts by a column that is not shown, and says how many rows the limit leaves out', async () => {
	const result = await table(mixed, '--json', '--show', 'count', '--sort', 'p95(@duration)', '--limit', '1');
	expect(result.json()).toMatchObject({
		version: 1,
		rows: [{by: {'@route': '/export'}, count: 2, 'p95(@duration)': 2600}],
		unlistedRows: 2,
	});
});

test('the configuration sets the unit', async () => {
	const cwd = scratch({'app.log': request(0, '/', '250'), 'config.yaml': 'durations: {extra: ms}\n'});
	const result = await run(['table', '--csv', '--show', 'max(@duration)', '--config', 'config.yaml', 'app.log'], {cwd});
	expect(result).toMatchObject({stdout: "'@route,max(@duration)\n/,250\n", stderr: ''});
});

test('days follow the zone, also one on which its clocks change', async () => {
	const hourly = lines(72, hour => `${new Date(Date.UTC(2024, 9, 25, 22 + hour)).toISOString()} INFO beat\n`);
	const {stdout} = await table(
		hourly,
		'--csv',
		'--by',
		'',
		'--show',
		'count',
		'--every',
		'1d',
		'--tz',
		'Europe/Berlin',
	);
	expect(stdout).toBe(
		'from,count\n2024-10-25T22:00:00.000Z,24\n2024-10-26T22:00:00.000Z,25\n2024-10-27T23:00:00.000Z,23\n',
	);
});

test('a CSV cell never becomes a formula, and text never steers the terminal', async () => {
	const users = ['=1+1', '+A1', '-2+3', '@SUM(A1)', ' =1', '\t=1', 'a;=1', 'a,"b"', 'x\r\n=1', '\x1b[2J', '-5', ''];
	const log = users.map(user => `${JSON.stringify({level: 'info', msg: 'login', user})}\n`).join('');
	const csv = await table(log, '--csv', '--by', 'user', '--show', 'count');
	const cells = ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "' =1", `"'\t'=1"`, `"a;'=1"`, '"a,""b"""'];
	const expected = ['user,count', '', ...[...cells, 'x\\x0d\\x0a=1', '\\x1b[2J', '-5', '""'].map(cell => `${cell},1`)];
	expect(csv.stdout.split('\n').sort()).toEqual(expected.sort());
	expect((await table(log, '--by', 'user')).stdout).not.toMatch(/[\x1b\r]/);
});

test('names a field that no record has', async () => {
	const {stderr, code} = await table(mixed, '--by', 'cleint', '--show', 'sum(byte)', '--filter', '-stauts=404');
	expect(code).toBe(0);
	expect(stderr.match(/did you mean "\w+"/g)!.sort()).toEqual(
		['bytes', 'client', 'status'].map(name => `did you mean "${name}"`),
	);
});

test.each([
	[['--show', 'p95'], '--show: p95 needs a field'],
	[['--sort', 'cuont'], 'did you mean count?'],
	[['--every', '5'], '--every needs a span'],
	[['--limit', '0'], '--limit needs'],
	[['--json', '--csv'], 'cannot be given together'],
])('refuses %s', async (flags, message) => {
	expect(await table(mixed, ...flags)).toMatchObject({code: 2, stdout: '', stderr: expect.stringContaining(message)});
});
