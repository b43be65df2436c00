import {expect, test} from 'vitest';
import {panes} from '../../source/ui/panes/index.ts';
import {sourcesSheet} from '../../source/ui/panes/sources/index.ts';
import {openScreen} from '../helpers/screen.tsx';
import {keys} from '../helpers/terminal.ts';

const log = (level: string, count: number, word: string) => `2026-01-02T03:04:05Z ${level} ${word}\n`.repeat(count);
const files = {
	'calm.log': log('INFO', 50, 'calm'),
	'uneasy.log': log('WARN', 5, 'uneasy'),
	'sick.log': log('ERROR', 2, 'sick') + log('INFO', 1, 'sick'),
};

async function openSheet() {
	const screen = await openScreen(files, {panes: panes.map(pane => (pane.name === 'sources' ? sourcesSheet : pane))});
	await screen.press('s');
	return screen;
}

test('sources at fault come first, then those with errors, then those with warnings', async () => {
	const {sink, pane} = await openSheet();
	sink.channel('docker:').status('retrying', 'no daemon');
	expect(pane('.*Sources').map(row => row.slice(3).trim().split(/ +/).slice(0, 5).join(' '))).toEqual([
		'SOURCE STATE FORMAT ERRORS RECORDS',
		'docker: retrying - 0 0',
		expect.stringMatching(/^since .* no daemon$/),
		expect.stringMatching(/^sick.log reading \S+ 2 3$/),
		expect.stringMatching(/^uneasy.log reading \S+ 0 5$/),
		expect.stringMatching(/^calm.log reading \S+ 0 50$/),
	]);
});

test('the cursor stays on its source when the order changes', async () => {
	const {sink, press, text} = await openSheet();
	await press(keys.down);
	sink.channel('docker:').status('retrying', 'no daemon');
	text();
	expect(await press(keys.enter)).toMatch(/uneasy\.log +hidden/);
});

test('o shows the records of one source, and Esc comes back', async () => {
	const {press, pane} = await openSheet();
	expect(await press('o')).toMatch(/source=+sick\.log +3 of 58/);
	expect(pane(4).every(row => row.includes('sick'))).toBe(true);
	expect(await press(keys.escape)).toContain('Sources: 3');
});
