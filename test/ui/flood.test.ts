import {afterEach, expect, test, vi} from 'vitest';
import {appLine, lines} from '../helpers/logs.ts';
import {openScreen} from '../helpers/screen.tsx';

const screenfuls = lines(200, index => appLine(index, 'info', `step ${index} done`));

afterEach(() => void vi.restoreAllMocks());

async function openAtFixedTime() {
	const screen = await openScreen({'app.log': screenfuls});
	const now = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
	return {...screen, pass: (time: number) => now.mockReturnValue(performance.now() + time)};
}

test('screenfuls are a flood from the second frame on, until they stop', async () => {
	const {monitor, write, pass} = await openAtFixedTime();
	await write('app.log', screenfuls);
	expect(monitor.flooded).toBe(false);
	monitor.draw();
	await write('app.log', screenfuls);
	expect(monitor.flooded).toBe(true);
	pass(301);
	expect(monitor.flooded).toBe(false);
});

test('what the filter hides is no flood', async () => {
	const {monitor, write} = await openAtFixedTime();
	monitor.workspace.setFilter({text: '"step 7 "'});
	await write('app.log', screenfuls);
	monitor.draw();
	await write('app.log', screenfuls);
	expect(monitor.flooded).toBe(false);
});
