import fc from 'fast-check';
import {describe, expect, test} from 'vitest';
import {read} from './read.ts';
import {stacks} from './stacks.ts';
import {writers} from './stacks-writers.ts';

const essence = ({level, message, exception}) => ({level, message, exception});
const shape = text => read(text).map(({level, raw}) => [level, raw.split('\n').length]);
const each = (header: string, text: string) => text.replace(/^(?=.)/gm, () => header);

const whole = [
	'Python, with any name last',
	'Python, chained',
	'Python, alone',
	'Python, after a routine line',
	'Python, after a plain line',
	'Python, in a thread',
	'Python, after a stack',
	'Python, a group',
	'Java, a long message',
	'Java, an exception of any name',
	'Java, in the heading line',
	'Java, uncaught',
	'Java, alone, twice',
	'Node',
	'Node, alone, twice',
	'Node, after a routine line',
	'Node, uncaught',
	'Go',
	'Go, a deadlock',
	'Ruby',
	'Rust',
].map(name => stacks.find(stack => stack.name === name));

describe.each(Object.entries(writers))('in %s', (name, write) => {
	const linesOf = (text: string, process: number) =>
		text
			.split('\n')
			.filter(Boolean)
			.map(line => `${write(line, process)}\n`);
	const counted = records => records.map(({level, exception}) => [level === 'error' || level === 'fatal', exception]);

	test.each(whole)('$name gives the records of a plain file', ({text}) => {
		expect(counted(read(linesOf(text, 1).join('')))).toEqual(counted(read(text)));
	});

	test.runIf(name !== 'timestamps')('the lines of two processes can alternate in any way', () => {
		const stack = fc.constantFrom(...whole.map(({text}) => text));
		const property = fc.property(stack, stack, fc.infiniteStream(fc.boolean()), (first, second, turns) => {
			const queues = [linesOf(first, 1), linesOf(second, 2)];
			const apart = queues.flatMap(lines => read(lines.join('')));
			let text = '';
			while (queues.some(lines => lines.length > 0)) {
				text += queues[Number(turns.next().value)].shift() ?? '';
			}

			const sorted = records => records.map(record => JSON.stringify(record)).sort();
			expect(sorted(read(text))).toEqual(sorted(apart));
		});
		fc.assert(property, {seed: 2, numRuns: 25});
	});
});

test('a stack in syslog is an error whose message is its exception, and whose body has no headers', () => {
	const text = each(
		'<30>Jan  2 03:04:05 box shop[9]: ',
		'Traceback (most recent call last):\n  File "a.py", line 3, in f\nKeyError: 1\n',
	);
	expect(read(text)).toMatchObject([
		{level: 'error', message: 'KeyError: 1', body: ['  File "a.py", line 3, in f', 'KeyError: 1'], fields: {pid: '9'}},
	]);
});

test.each([
	[
		'an Android crash',
		each(
			'01-02 03:04:05.678  812  812 E AndroidRuntime: ',
			'FATAL EXCEPTION: main\nProcess: org.shop, PID: 812\njava.lang.IllegalStateException: no\n\tat org.shop.Cart.add(Cart.kt:7)\nCaused by: java.io.IOException\n\t... 3 more\nnext\n',
		),
		[
			['error', 6],
			['error', 1],
		],
	],
	[
		"WildFly's stderr",
		each(
			'2026-01-02 03:04:05,678 ERROR [stderr] (task-1) ',
			'java.io.IOException: a\n\tat a.B.c(B.java:1)\njava.io.IOException: b\n\tat a.B.c(B.java:1)\n',
		),
		[
			['error', 2],
			['error', 2],
		],
	],
	[
		'mod_wsgi',
		each(
			'[Fri Jan 02 03:04:05.678901 2026] [wsgi:error] [pid 7:tid 9] [remote 192.0.2.1:5] ',
			'Exception occurred processing WSGI script.\nTraceback (most recent call last):\n  File "a.py", line 3, in f\n    g()\nshop.Stop\nnext\n',
		),
		[
			['error', 5],
			['error', 1],
		],
	],
	[
		"PHP's error log",
		each(
			'[02-Jan-2026 03:04:05 UTC] PHP ',
			'Warning:  no x in /a.php on line 3\nStack trace:\n  1. {main}() /a.php:0\n  2. f() /a.php:9\n',
		),
		[['warn', 4]],
	],
	[
		'PostgreSQL',
		`${each('2026-01-02 03:04:05.678 UTC [812] ann@shop ', 'ERROR:  duplicate key\nDETAIL:  Key (id)=(1) exists.\nSTATEMENT:  insert into t\n')}\tvalues (1)\n` +
			'2026-01-02 03:04:05.678 UTC [813] LOG:  duration: 1 ms\n2026-01-02 03:04:05.678 UTC [813] DETAIL:  parameters: $1 = 1\n' +
			'2026-01-02 03:04:05.678 UTC [8] HINT:  of another process\n',
		[
			['error', 4],
			['info', 2],
			['none', 1],
		],
	],
	[
		'PostgreSQL with numbered lines',
		'2026-01-02 03:04:05 UTC [812]: [3-1] user=ann,db=shop ERROR:  no table\n2026-01-02 03:04:05 UTC [812]: [4-1] user=ann,db=shop STATEMENT:  select 1\n',
		[[expect.any(String), 2]],
	],
	[
		'PostgreSQL with another process in between',
		each('2026-01-02 03:04:05 UTC ', '[8] ERROR:  no table\n[9] LOG:  checkpoint\n[8] STATEMENT:  select 1\n'),
		[
			['error', 2],
			['info', 1],
		],
	],
	[
		'two reports of Rails with no tags',
		"F, [2026-01-02T03:04:05.678901 #1] FATAL -- :   \nNoMethodError (no x):\n\napp/cart.rb:5:in `find'\n".repeat(2),
		[
			['fatal', 4],
			['fatal', 4],
		],
	],
	['PostgreSQL with no prefix', 'ERROR:  no table\nHINT:  make one\n', [['error', 2]]],
	[
		'Rails',
		'F, [2026-01-02T03:04:05.678901 #1] FATAL -- : [8c5f1b2e-0c1d-4e5f-9a7b-1234567890ab]   \n' +
			each(
				'[8c5f1b2e-0c1d-4e5f-9a7b-1234567890ab] ',
				"ActiveRecord::RecordNotFound (no cart):\n  \napp/models/cart.rb:5:in `find'\nrack (3.0.8) lib/rack.rb:1:in `call'\n",
			),
		[['fatal', 5]],
	],
	[
		'Rails 5, where each line has a header',
		each(
			'F, [2026-01-02T03:04:05.678901 #1] FATAL -- : [a1b2] ',
			"  \nNoMethodError (no x):\n  \napp/models/cart.rb:5:in `find'\n",
		),
		[['fatal', 4]],
	],
	[
		'Rails with tags only',
		each(
			'[a1b2] [ann] ',
			"Processing by CartsController#show\n  \nNoMethodError (no x):\n  \napp/models/cart.rb:5:in `find'\nnext\n",
		),
		[
			['none', 1],
			['error', 4],
			['none', 1],
		],
	],
	[
		'an error that Node indents',
		'2026-01-02T03:04:05Z ERROR failed\n Error: no\n    at db (/app/db.js:4:60)\n',
		[['error', 3]],
	],
	[
		'errors that only name exceptions',
		each(
			'2026-01-02 03:04:05,678 ERROR [main] shop.App - ',
			'failed\njava.io.IOException: a\njava.io.IOException: a\nUncaught thing\nplain\n',
		),
		Array(5).fill(['error', 1]),
	],
	[
		'indented lines of syslog with no stack',
		each('Jan  2 03:04:05 box kernel: ', 'Zone ranges:\n  DMA [mem]\n  Normal [mem]\n'),
		Array(3).fill(['none', 1]),
	],
	[
		'frames that come much later',
		'Jan  2 03:04:05 box shop[9]: ERROR failed\nJan  2 03:09:05 box shop[9]: #011at a.B.c(B.java:1)\n',
		[
			['error', 1],
			['none', 1],
		],
	],
])('%s', (_, text, expected) => {
	expect(shape(text)).toEqual(expected);
});

test("PostgreSQL's details become fields", () => {
	const [{fields}] = read(each('2026-01-02 03:04:05 UTC [8] ', 'ERROR:  no table\nSTATEMENT:  select 1\n'));
	expect(fields.statement).toBe('select 1');
});

test('a line in pieces is joined across a line of the other stream', () => {
	const text = each('2026-01-02T03:04:05Z std', 'out P WARN disk \nerr F ERROR other\nout F is slow\n');
	expect(read(text).map(essence)).toMatchObject([{message: 'disk is slow'}, {message: 'other'}]);
});

describe('a slow query', () => {
	const entry = (sql: string) =>
		`# User@Host: ann[ann] @  [192.0.2.1]  Id:     7\n# Query_time: 2.500000  Lock_time: 0.000100 Rows_sent: 1  Rows_examined: 9\nuse shop;\nSET timestamp=1767323047;\n${sql}\n`;

	test('is one record, with or without a line for its time', () => {
		const banner = 'mysqld, Version: 8.0.36. started with:\n';
		const text = `# Time: 2026-01-02T03:04:05.000000Z\n${entry('SELECT a,\n  error\nFROM t;')}${entry('select 2;')}${banner}`;
		expect(read(text)).toMatchObject([
			{
				time: '2026-01-02T03:04:05.000Z',
				message: 'SELECT a, error FROM t;',
				fields: {duration: '2.500000s', client: '192.0.2.1'},
			},
			{time: '2026-01-02T03:04:07.000Z', message: 'select 2;', fields: {schema: 'shop'}},
			{raw: banner.trim()},
		]);
	});

	test('may be hundreds of lines long', () => {
		expect(read(entry(`insert into t values\n${'(1),\n'.repeat(300)}(2);`))).toHaveLength(1);
	});
});

test('a run of apt is one record, whose message is its error or else its command', () => {
	const run = (more: string) =>
		`\nStart-Date: 2026-01-02  03:04:05\nCommandline: apt install a\n${more}End-Date: 2026-01-02  03:04:09\n`;
	expect(read(run('Install: a:amd64 (1.0)\n') + run('Error: dpkg returned 1\n'))).toMatchObject([
		{level: 'none', message: 'Commandline: apt install a', fields: {install: 'a:amd64 (1.0)'}},
		{level: 'error', message: 'Error: dpkg returned 1', time: '2026-01-02T03:04:05.000Z'},
	]);
});

test("the later lines of a framed message keep its host, and no line can replace the stream's fields", () => {
	const text =
		'<14>Jan  2 03:04:05 web1 shop: {"msg":"a","sender":"x"}\n\t<11>Jan  2 03:04:05 db1 shop: forged\n<14>Jan  2 03:04:05 web1 shop: b\n';
	expect(read(text, {framed: true, fields: {sender: '192.0.2.1'}})).toMatchObject([
		{level: 'info', fields: {host: 'web1', sender: '192.0.2.1'}, body: ['<11>Jan  2 03:04:05 db1 shop: forged']},
		{message: 'b', fields: {sender: '192.0.2.1'}},
	]);
});

test("frames behind prefixes stay with their writer, whatever the times' last digits", () => {
	const lines = [
		['678901234', 'out', 'ERROR no cart'],
		['678901235', 'err', 'ERROR no pool'],
		...['678901301', '678911302', '679000003'].map(fraction => [fraction, 'out', '\tat shop.Cart.add(Cart.java:9)']),
		...['679000004', '679000005'].map(fraction => [fraction, 'err', '\tat shop.Pool.get(Pool.java:7)']),
		['679000006', 'out', '\tat shop.Cart.add(Cart.java:9)'],
	];
	const text = lines.map(([fraction, stream, line]) => `2026-01-02T03:04:05.${fraction}Z std${stream} F ${line}\n`);
	expect(read(text.join('')).map(({message, body}) => [message, body.length])).toEqual([
		['no cart', 4],
		['no pool', 2],
	]);
});
