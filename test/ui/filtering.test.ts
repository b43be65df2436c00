import fs from 'node:fs';
import {expect, test} from 'vitest';
import {scratch} from '../helpers/cli.ts';
import {accessLine, appLine, lines, START} from '../helpers/logs.ts';
import {openScreen} from '../helpers/screen.tsx';
import {keys} from '../helpers/terminal.ts';

const {enter, escape: esc, up, down, left, right, backspace, home} = keys;
const app = lines(5000, index =>
	appLine(index, index % 100 === 0 ? 'warn' : 'info', `step ${index} user=${index % 1000 === 7 ? 'ada' : 'bob'}`),
);
const web = lines(100, index =>
	accessLine(index, index < 60 ? '192.0.2.1' : '192.0.2.2', index % 4 ? '/a' : '/b', index % 10 ? 200 : 500),
);

test('a filter covers old and new lines, and says that it is on', async () => {
	const {press, pane, write, text} = await openScreen({'app.log': app});
	expect(await press(`fuser=ada${enter}`)).toMatch(/FILTER +user=ada +5 of 5,000/);
	await write('app.log', appLine(6000, 'error', 'late user=ada') + appLine(6001, 'error', 'late user=bob'));
	expect(text()).toMatch(/6 of 5,002[\s\S]*Errors: 1 /);
	expect(pane(4)).toHaveLength(6);
});

test.each([
	['usr=ada', 'no record has the field "usr"; did you mean "user"?'],
	['user=bob (level=fatal or stauts>=500)', 'no record has the field "stauts"; they have'],
	['usr!=bob', 'no record has the field "usr"'],
	['user=eve', undefined],
	['rare=2', undefined],
])('the filter %s says when a field is in no record', async (query, note) => {
	const {press} = await openScreen({'app.log': appLine(0, 'info', 'first rare=1') + app});
	const banner = / FIELD +(.*)/.exec(await press(`f${query}${enter}`))?.[1];
	expect(banner).toEqual(note && expect.stringContaining(note));
});

test('clearing a filter keeps the selected record in place, among its neighbours', async () => {
	const {press, pane} = await openScreen({'app.log': app});
	await press(`fada${enter}`, up, up);
	expect(pane(4)[2]).toMatch(/▸.*step 2007/);
	expect(await press(esc)).not.toContain('FILTER');
	expect(pane(4).slice(1, 4).join()).toMatch(/step 2006.*▸.*step 2007.*step 2008/);
});

test('a search counts and marks its matches, and n and N visit them', async () => {
	const {press, pane, styled} = await openScreen({'app.log': app});
	const at = () => /▸.*step (\d+)/.exec(pane(4).join('\n'))![1];
	expect(await press(`/ada${enter}`)).toMatch(/SEARCH +ada +5 matches/);
	expect(styled()).toMatch(/\x1b\[4m(?:\x1b\[\d+m)*ada/);
	expect(at()).toBe('4007');
	await press('NN', 'n');
	expect(at()).toBe('3007');
	expect(await press('nn')).toContain('went on from the start');
	expect(await press(`/nowhere${enter}`)).toContain('No matches');
});

test('the prompt edits its line, keeps a history, and takes q as a letter', async () => {
	const {press, footer, host} = await openScreen({'app.log': app});
	await press(`fquick${left}${backspace}r${home}a ${keys.end} b\x17c`);
	expect(footer().trim()).toBe('Filter: a quirk c');
	await press(enter, esc, `/one${enter}`, `/draft${up}${up}`);
	expect(footer().trim()).toBe('Search: a quirk c');
	await press(down, down);
	expect(footer().trim()).toBe('Search: draft');
	expect(host.quit).not.toHaveBeenCalled();
});

test('a wrong query stays open, with a mark above the place', async () => {
	const {press} = await openScreen({'app.log': app});
	const [mark, prompt] = (await press(`fstep level>=loud${enter}`)).split('\n').slice(-2);
	expect(mark).toContain('"loud" is no level');
	expect(mark!.indexOf('v')).toBe(prompt!.indexOf('loud'));
	expect(await press(`\x17level>=warn${enter}`)).toContain('50 of 5,000');
});

test('Enter on a meter hides and shows its level', async () => {
	const {press, pane} = await openScreen({'app.log': app});
	expect(await press('1', down.repeat(3), enter)).toMatch(/without info +50 of 5,000[\s\S]*INFO +\[off.*4,950/);
	expect(pane(4).every(row => row.includes('WARN'))).toBe(true);
	expect(await press(enter)).not.toContain('FILTER');
});

test('Enter on a top value narrows the filter', async () => {
	const {press} = await openScreen({'access.log': web});
	expect(await press('3', down, enter)).toMatch(/client=192\.0\.2\.2 +40 of 100/);
	expect(await press(right, right)).toMatch(/Top statuses[\s\S]*200 +36[\s\S]*500 +4/);
	expect(await press(down, enter)).toMatch(/client=192\.0\.2\.2 status=500 +4 of 100/);
});

test('any field has top values on request', async () => {
	const {press} = await openScreen({'app.log': app});
	expect(await press(`Tuser${enter}`)).toMatch(/Top user[\s\S]*bob +4,995[\s\S]*ada +5/);
});

test('Enter on a field filters all sources by it', async () => {
	const {press} = await openScreen({'app.log': app, 'other.log': appLine(9000, 'info', 'signed out user=ada')});
	expect(await press(enter, enter)).toMatch(/FILTER +user=ada +6 of 5,001/);
});

test('--filter and --since apply from the start, and Esc clears one after the other', async () => {
	const {press, text} = await openScreen({'app.log': app}, {scope: {filter: 'ada', since: START + 3_000_000}});
	expect(text()).toMatch(/ada · since 2024-05-06 10:50:00 +2 of 5,000/);
	expect(await press(esc)).toContain('2,000 of 5,000');
	expect(await press(esc)).not.toContain('FILTER');
});

test('y copies the whole record as clean text', async () => {
	const {press, host} = await openScreen({
		'app.log': `${appLine(0, 'error', 'bell\x07')}\tat com.example.A.b(A.java:1)\n`,
	});
	expect(await press('y')).toContain('Copied');
	expect(host.copy).toHaveBeenCalledWith('2024-05-06T10:00:00.000Z ERROR bell\\x07\n\tat com.example.A.b(A.java:1)');
});

test('S saves the filtered records, and overwrites only when told to', async () => {
	const file = `${scratch()}/out.log`;
	const {press} = await openScreen({'app.log': app});
	expect(await press(`S${file}${enter}`)).toContain('Saved 5,000 records');
	expect(await press(`fada${enter}`, `S${file}${enter}`)).toContain('Overwrite it?');
	expect(await press(enter)).toContain('Not saved');
	expect(fs.readFileSync(file, 'utf8')).toBe(app);
	await press(`S${up}${enter}`, 'y');
	expect(fs.readFileSync(file, 'utf8').match(/step \d+/g)).toEqual(
		[7, 1007, 2007, 3007, 4007].map(step => `step ${step}`),
	);
	expect(await press(`S/no/such/place${enter}`)).toContain('Cannot save to /no/such/place: no such file or directory');
});

test('S never overwrites a source', async () => {
	const file = `${scratch({'app.log': app})}/app.log`;
	const {press, workspace} = await openScreen({[file]: app});
	await press(`S${file}${enter}`);
	expect(workspace.messages.current?.text).toContain('it is one of the sources');
	expect(fs.readFileSync(file, 'utf8')).toBe(app);
});

test('a match beyond the right edge is brought into view', async () => {
	const {press, pane} = await openScreen({'app.log': appLine(0, 'info', `start ${'word '.repeat(60)}needle end`)});
	await press(`/needle${enter}`);
	expect(pane(4)[0]).toMatch(/start word.*….*needle end/);
});
