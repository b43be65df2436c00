import {expect, test} from 'vitest';
import {glyphsOf} from '../../source/terminal/glyphs.ts';
import {fitLabels} from '../../source/ui/rows/source-labels.ts';
import {accessLine, appLine, lines} from '../helpers/logs.ts';
import {openScreen} from '../helpers/screen.tsx';
import {keys} from '../helpers/terminal.ts';

const {enter, escape: esc} = keys;

test('a narrow row gives up its details before its message', async () => {
	const line =
		'2024-05-06 10:00:00,000 [main] ERROR shop.Pool - No database connection free after 47 ms request_id=d68c92d5db090325\n';
	const {press, pane} = await openScreen({'app.log': line, 'access.log': ''});
	await press(`fd68c92d5db090325${enter}`);
	expect(pane(4)).toEqual([
		expect.stringMatching(/ERROR No database connection free after 47 ms( …| request_id=\w+…)$/),
	]);
});

test('a search shows the detail that matches', async () => {
	const record = {level: 'info', msg: 'word '.repeat(20), first: 'x'.repeat(50), order: 'needle'};
	const {press, pane} = await openScreen({'app.log': `${JSON.stringify(record)}\n`});
	await press(`/needle${enter}`);
	expect(pane(4)[0]).toMatch(/word word.* order=needle$/);
});

test('a wide request row shows its size and agent', async () => {
	const {pane} = await openScreen({'access.log': accessLine(0, '192.0.2.1', '/a', 200)}, {columns: 160});
	expect(pane(4)[0]).toMatch(/192\.0\.2\.1 +GET \/a 200 +512 B {2}curl\/8\.5$/);
});

test('p pins a field as a column, and unpins it', async () => {
	const log = lines(3, index => `{"level":"info","msg":"done","host":"web${10 ** index}"}\n`);
	const {press, pane} = await openScreen({'app.log': log});
	expect(await press('p')).toMatch(/host +web1, web10, web100/);
	expect(await press(`hos${enter}`, 'G')).toContain('columns: host');
	expect(pane(4).map(row => row.slice(10))).toEqual(['INFO  web1   done', 'INFO  web10  done', 'INFO  web100 done']);
	await press(enter, 'p', esc);
	expect(pane(4)[0]).toMatch(/INFO {2}done {2}host=web1$/);
});

test('C shows the lines around each match in its own source, each once, as grep does', async () => {
	const log = lines(40, index =>
		appLine(index, 'info', `line ${index}${[1, 10, 13, 18, 39].includes(index) ? ' hit' : ''}`),
	);
	const other = lines(40, index => appLine(index, 'info', 'elsewhere'));
	const {press, pane} = await openScreen({'app.log': log, 'other.log': other}, {rows: 60});
	await press(`fhit${enter}`, 'C', 'k');
	const shown = pane(4).map(row => /line (\d+)|--/.exec(row)![1] ?? '--');
	expect(shown.join(' ')).toBe('0 1 2 3 -- 8 9 10 11 12 13 14 15 16 17 18 19 20 -- 37 38 39');
	expect(pane(4).filter(row => row.startsWith('▸'))).toEqual([expect.stringContaining('line 18 hit')]);
});

test('rotations of a log keep labels of their own in a narrow column', () => {
	const labels = (names: string[]) => [
		...fitLabels(new Map(names.map(name => [name, name])), 9, glyphsOf(true)).values(),
	];
	expect(labels(['access.log', 'access.log.1', 'access.log.12.gz'])).toEqual(['access', 'access.1', 'access.12']);
	expect(labels(['shop-access.log', 'shop-access.log.1', 'shop-access.log.2.gz'])).toEqual([
		'shop-acc…',
		'shop-a….1',
		'shop-a….2',
	]);
	expect(labels(['messages-20240506', 'messages-20240507.gz'].map(name => name.replace('ges', 'ges.log')))).toEqual([
		'mess…0506',
		'mess…0507',
	]);
	expect(new Set(labels(['postgresql-a.log', 'postgresql-b.log', 'messages.2.gz', 'messages.3.gz'])).size).toBe(4);
});

test('messages are true where they show', async () => {
	const {press, text} = await openScreen({'app.log': appLine(0, 'info', 'started')});
	expect(await press('r')).toContain('Open it, and press Enter');
	expect(await press(enter, 'r')).not.toContain('Open it');
	await press(esc, `fnowhere${enter}`);
	expect(text()).not.toContain('states a time');
});

test('a long request keeps its status, and a browser goes by its name', async () => {
	const chrome =
		'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36';
	const log = accessLine(0, '192.0.2.1', `/${'long'.repeat(30)}`, 404) + accessLine(1, '192.0.2.1', '/', 200);
	const {pane} = await openScreen({'access.log': log.replaceAll('curl/8.5', chrome)});
	expect(pane(4)).toEqual([
		expect.stringMatching(/long\w*… 404$/),
		expect.stringMatching(/512 B {2}Chrome\/131 Windows$/),
	]);
});
