import {afterEach, beforeEach, expect, test, vi} from 'vitest';
import {FrameScheduler} from '../../source/terminal/frame-scheduler.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function pace(bytes: number) {
	const target = {ready: vi.fn(() => true), flooded: vi.fn(() => false), draw: vi.fn(() => bytes)};
	return {pacer: new FrameScheduler(target), ...target};
}

test('draws news after a quiet spell, and keys, without a pause', () => {
	const {pacer, draw} = pace(4000);
	pacer.request('news');
	vi.advanceTimersByTime(0);
	pacer.request('news');
	vi.advanceTimersByTime(10);
	expect(draw).toHaveBeenCalledTimes(1);
	pacer.request('key');
	vi.advanceTimersByTime(0);
	expect(draw).toHaveBeenCalledTimes(2);
});

test('holds a flood to its budget of bytes', () => {
	const {pacer, draw} = pace(4000);
	for (let time = 0; time < 10_000; time++) {
		pacer.request('news');
		vi.advanceTimersByTime(1);
	}

	expect(draw).toHaveBeenCalledTimes(23);
});

test('draws a flood once a second, its end sooner, and keys at once', () => {
	const {pacer, draw, flooded} = pace(4000);
	const pour = (time: number) => {
		draw.mockClear();
		for (let left = time; left > 0; left -= 10) {
			pacer.request('news');
			vi.advanceTimersByTime(10);
		}
	};

	pour(2000);
	flooded.mockReturnValue(true);
	pour(10_000);
	expect(draw).toHaveBeenCalledTimes(10);

	draw.mockClear();
	pacer.request('key');
	vi.advanceTimersByTime(0);
	expect(draw).toHaveBeenCalledTimes(1);

	pour(600);
	expect(draw).toHaveBeenCalledTimes(0);
	flooded.mockReturnValue(false);
	vi.advanceTimersByTime(250);
	expect(draw).toHaveBeenCalledTimes(1);
});

test('skips frames while the terminal is behind, and then draws one', () => {
	const {pacer, draw, ready} = pace(100);
	ready.mockReturnValue(false);
	for (let time = 0; time < 100; time++) {
		pacer.request(time % 2 === 0 ? 'key' : 'news');
		vi.advanceTimersByTime(100);
	}

	ready.mockReturnValue(true);
	pacer.resume();
	vi.runAllTimers();
	expect(draw).toHaveBeenCalledTimes(1);
});

test('chores are spaced out, and delay no news', () => {
	const {pacer, draw} = pace(20);
	for (let time = 0; time < 2000; time += 10) {
		pacer.request('chore');
		vi.advanceTimersByTime(10);
	}

	expect(draw).toHaveBeenCalledTimes(8);
	pacer.request('chore');
	pacer.request('news');
	vi.advanceTimersByTime(0);
	expect(draw).toHaveBeenCalledTimes(9);
});
