import {expect, test} from 'vitest';
import {lines} from '../helpers/logs.ts';
import {openScreen} from '../helpers/screen.tsx';

const log = lines(3000, n => {
	const fails = n >= 2000 && n < 2300 && n % 6 === 1;
	const text = fails ? `ERROR No connection free after ${n} ms` : 'INFO served';
	return `${new Date(Date.UTC(2026, 0, 2, 10) + n * 200).toISOString()} ${text} host=web${n % 3}\n`;
});

test('the header hints, i explains, Enter leads to the records of a line, and Esc comes back', async () => {
	const screen = await openScreen({'app.log': log});
	expect(screen.text().split('\n')[0]).toContain('errors rose 10:07');
	expect(await screen.press('i')).toMatch(/Errors rose from 0% to 17%[\s\S]*host=web1 +51% of its 99 records failed/);
	expect(screen.text()).toMatch(/new +No connection free after <\*>.* 50x, first at 10:06:41/);
	expect(await screen.press('j', 'j', '\r')).toContain('50 of 3,000');
	expect(await screen.press('\x1b')).toContain('Errors rose from 0% to 17%');
	expect(await screen.press('\x1b')).not.toContain('Errors rose from');
});

test('it explains the selected error group, or the selected bar', async () => {
	const screen = await openScreen({'app.log': log});
	expect(await screen.press('5', 'i')).toMatch(/50 of 3,000 records match No connection[\s\S]*host=web1 +100% of them/);
	expect(await screen.press('\x1b', 't', 'i')).toMatch(/Errors rose[\s\S]*host=web1/);
});
