import {expect, test, vi} from 'vitest';
import {TimeWindow} from '../../source/sources/time-window.ts';
import {DAY, HOUR} from '../../source/support/duration.ts';
import {accessLine, appLine, lines, START} from '../helpers/logs.ts';
import {openScreen} from '../helpers/screen.tsx';
import {keys} from '../helpers/terminal.ts';

const {enter, up} = keys;
const selected = (rows: string[]) => rows.find(row => row.startsWith('▸'));
const hour = (number: number) =>
	lines(60, index => appLine(number * 3600 + index * 60, 'info', `hour ${number} minute ${index}`));

/** A log whose two rotations, an hour each, are on offer. */
async function openRotated() {
	const screen = await openScreen({'app.log': hour(0)});
	const channel = screen.sink.channel('app.log');
	let oldest = 0;
	const offer = () => channel.offerOlder!(oldest > -2 ? {newest: START + oldest * HOUR - 60_000, load} : undefined);
	async function load(time?: number) {
		do {
			const stream = channel.open({live: false});
			await stream.write(Buffer.from(hour(--oldest)));
			await stream.end();
		} while (time !== undefined && time < START + oldest * HOUR && oldest > -2);
		offer();
	}

	offer();
	return screen;
}

test("scrolling past a log's start reads one rotation, and L the next", async () => {
	const {press, pane} = await openRotated();
	expect(await press('g')).toMatch(/ 60 records[\s\S]*L reads older/);
	expect(await press(up)).toContain('120 records');
	await press(up);
	expect(selected(pane(4))).toContain('hour -1 minute 59');
	expect(await press('L')).toContain('Read 60 older records');
	expect(await press('L')).toContain('no older records');
});

test("going to a time before a log's start reads the rotations that it needs", async () => {
	const {press, pane} = await openRotated();
	expect(await press(`:10:30${enter}`)).toContain(' 60 records');
	expect(await press(`:08:12${enter}`)).toContain('180 records');
	expect(selected(pane(4))).toContain('hour -2 minute 12');
});

test('a window of 24 hours is named, and L and : widen it', async () => {
	const window = new TimeWindow(Date.now() - DAY);
	const widen = vi.spyOn(window, 'widen');
	const {press, text} = await openScreen({'app.log': hour(0)}, {window});
	expect(text()).toContain('4 Live, last 24 hours');
	expect(await press('L')).toContain('last 3 days');
	await press(`:yesterday 03:12${enter}`);
	expect(widen).toHaveBeenCalledOnce();
	expect(await press(`:2024-05-06 10:30${enter}`)).toContain('Live, since May 06 09:30');
	expect(await press('L')).toContain('all that is kept');
});

test('a wild time does not flatten the timeline, and is counted', async () => {
	const wild = ['1970-01-01T00:00:05.000Z INFO boot\n', '2099-01-01T00:00:00.000Z INFO typo\n'];
	const {text, press} = await openScreen({'app.log': wild[0] + hour(0) + wild[1] + hour(1)});
	expect(text()).toMatch(/2 off scale +5m a bar/);
	expect(await press('s')).toContain('2 records dated far from the rest');
});

test('the first screen shows that requests got slow, with ids folded in the routes', async () => {
	const log = lines(3600, index =>
		accessLine(index, '192.0.2.1', `/api/orders/${index}`, 200).replace('\n', index < 1800 ? ' 0.100\n' : ' 2.600\n'),
	);
	const {text, press, pane} = await openScreen({'access.log': log});
	expect(text()).toMatch(/2\.6s {13}█{12}.*\n.* p95 ▁{12}█{12}/);
	expect(pane(4).at(-2)).toMatch(/INFO +2\.6s 192\.0\.2\.1 GET \/api\/orders\/\d+ 200/);
	expect(await press('2', 'G')).toMatch(/0 errors .* p95 2\.[56]\d?s/);
	expect(await press('3', 'l')).toMatch(/Top routes[\s\S]*\/api\/orders\/<\*> +3,600 records/);
	expect(await press(enter)).toContain('3,600 of 3,600');
});
