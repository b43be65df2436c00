import {expect, onTestFinished, test, vi} from 'vitest';
import {updatePositions} from '../../../source/alerts/state/positions.ts';
import {DAY} from '../../../source/support/duration.ts';

const at = (origin: string, id = '1:1') => [{kind: 'file/1', origin, id, offset: 10}];
const saved = {positions: {'logs/a.log': at('/srv/logs/a.log')}, absent: {}};
const never = () => false;

test('a channel without a stream keeps its position while it is expected', () => {
	expect(updatePositions(saved, {}, () => true)).toEqual(saved);
});

test('one that has gone is remembered for 30 days, or until the same file is back', () => {
	vi.useFakeTimers();
	onTestFinished(() => void vi.useRealTimers());
	const away = updatePositions(saved, {}, never);
	expect(away).toMatchObject({positions: {}, absent: {'logs/a.log': {checkpoints: at('/srv/logs/a.log')}}});
	expect(updatePositions(away, {'logs/a.log': at('/srv/logs/a.log', '2:2')}, never).absent).toEqual(away.absent);
	expect(updatePositions(away, saved.positions, never)).toEqual(saved);
	vi.advanceTimersByTime(31 * DAY);
	expect(updatePositions(away, {}, never).absent).toEqual({});
});

test('a file under a new name leaves nothing under the old one', () => {
	const current = {'/srv/logs/a.log': at('/srv/logs/a.log')};
	expect(updatePositions(saved, current, () => true)).toEqual({positions: current, absent: {}});
});
