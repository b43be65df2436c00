import {afterEach, beforeEach, expect, test, vi} from 'vitest';
import {Outbox} from '../../../source/alerts/delivery/outbox.ts';
import {DeliveryError} from '../../../source/alerts/subscribers/kind.ts';
import {DAY, MINUTE} from '../../../source/support/duration.ts';
import {messageOf} from '../helpers/deliver.ts';

beforeEach(() => void vi.useFakeTimers({now: 0}));
afterEach(() => void vi.useRealTimers());

/** `answer` gives the fault of an attempt, `'hang'`, or nothing for success. */
function subscriber(answer: (id: string) => unknown = () => undefined, limits = {}) {
	const attempts: number[] = [];
	const got: string[] = [];
	async function send({id}) {
		attempts.push(Date.now());
		const fault = answer(id);
		if (fault) {
			throw fault === 'hang' ? await new Promise(() => undefined) : fault;
		}

		got.push(id);
	}

	return {send, timeout: 10_000, queue: 100, retryFor: DAY, ...limits, attempts, got};
}

function outboxOf(subscribers, saved?) {
	const notices: string[] = [];
	const outbox = new Outbox(subscribers, {notice: text => notices.push(text), bell: () => undefined}, saved);
	const post = (...ids: string[]) => {
		for (const id of ids) {
			outbox.post(messageOf(id, {id, type: id.startsWith('report') ? 'report' : 'firing'}), Object.keys(subscribers));
		}

		outbox.release();
	};

	return {outbox, notices, post};
}

test('nothing leaves before it is released, so that it can be saved first', async () => {
	const one = subscriber();
	const {outbox} = outboxOf({one});
	outbox.post(messageOf(), ['one', 'one']);
	await vi.advanceTimersByTimeAsync(MINUTE);
	expect(one.got).toEqual([]);
	outbox.release();
	await vi.advanceTimersByTimeAsync(1);
	expect(one.got).toEqual(['id1']);
	expect(outbox.save()).toEqual({one: []});
});

test('retries from about a second up to a minute, says the cause once, and keeps the order', async () => {
	const one = subscriber(() => Date.now() < 10 * MINUTE && new Error('down'));
	const {outbox, post, notices} = outboxOf({one});
	post('a', 'b');
	await vi.advanceTimersByTimeAsync(9 * MINUTE);
	expect(outbox.failures).toMatchObject([{subscriber: 'one', cause: 'down', queued: 2, dropped: 0}]);
	for (const [index, seconds] of [1, 2, 4, 8, 16, 32, 60, 60].entries()) {
		expect(Math.abs((one.attempts[index + 1] - one.attempts[index]) / 1000 / seconds - 1)).toBeLessThan(0.21);
	}

	await vi.advanceTimersByTimeAsync(3 * MINUTE);
	expect(one.got).toEqual(['a', 'b']);
	expect(outbox.failures).toEqual([]);
	expect(notices).toEqual(['subscriber one: cannot deliver: down', 'subscriber one: delivering again']);
});

test('Retry-After holds, also against new messages and a reload', async () => {
	const one = subscriber(() => Date.now() === 0 && new DeliveryError('slow down', {retryAfter: 90_000}));
	const {outbox, post} = outboxOf({one});
	post('a');
	await vi.advanceTimersByTimeAsync(5000);
	post('b');
	outbox.configure({one});
	await vi.advanceTimersByTimeAsync(2 * MINUTE);
	expect(one.attempts).toEqual([0, expect.closeTo(90_000, -1), expect.closeTo(90_000, -1)]);
});

test('a subscriber that hangs delays no other', async () => {
	const [dead, alive] = [subscriber(() => 'hang'), subscriber()];
	const {outbox, post} = outboxOf({dead, alive});
	post('a', 'b');
	await vi.advanceTimersByTimeAsync(1);
	expect(alive.got).toEqual(['a', 'b']);
	await vi.advanceTimersByTimeAsync(10_000);
	expect(outbox.failures).toMatchObject([{subscriber: 'dead', cause: 'no answer within 10s'}]);
});

test('a full queue drops reports first and then the oldest, and says so for good', async () => {
	const one = subscriber(() => Date.now() < 500 && new Error('down'), {queue: 3});
	const {outbox, post, notices} = outboxOf({one});
	post('a', 'b', 'report', 'c', 'd');
	await vi.advanceTimersByTimeAsync(MINUTE);
	expect(one.got).toEqual(['b', 'c', 'd']);
	expect(notices[1]).toBe('subscriber one: dropped "[FIRING] errors: a": the queue is full at 3');
	expect(outbox.failures).toMatchObject([{queued: 0, dropped: 2}]);
});

test('a message that is refused, or fails for too long, does not block those behind it', async () => {
	const picky = subscriber(id => id === 'a' && new DeliveryError('bad', {refused: true}));
	const broken = subscriber(id => id === 'a' && new Error('crash'), {retryFor: 5 * MINUTE});
	const {post} = outboxOf({picky, broken});
	post('a', 'b');
	await vi.advanceTimersByTimeAsync(MINUTE);
	expect([picky.got, picky.attempts.length, broken.got]).toEqual([['b'], 4, []]);
	await vi.advanceTimersByTimeAsync(7 * MINUTE);
	expect(broken.got).toEqual(['b']);
});

test('what was waiting goes to the subscriber of that name after a reload or a restart', async () => {
	const down = () => subscriber(() => new Error('down'));
	const {outbox, post} = outboxOf({one: down(), gone: down()});
	post('a');
	await vi.advanceTimersByTimeAsync(MINUTE);
	const [reloaded, restarted] = [subscriber(), subscriber()];
	const next = outboxOf({one: restarted}, outbox.save());
	next.outbox.release();
	outbox.configure({one: reloaded});
	await vi.advanceTimersByTimeAsync(1);
	expect([reloaded.got, restarted.got]).toEqual([['a'], ['a']]);
	expect(next.notices).toEqual(['subscriber gone is no longer configured: dropped 1 message']);
});

/** `answer` gives one recipient's fault. Each attempt is listed as its message and recipients. */
function list(answer: (id: string, recipient: string) => unknown, groupsRecipients = false) {
	const attempts: string[] = [];
	const got = {ann: [] as string[], bob: [] as string[]};
	async function send({id}, {recipients, fail}) {
		attempts.push(`${id}:${recipients}`);
		for (const recipient of recipients) {
			const fault = answer(id, recipient);
			fault ? fail(recipient, fault) : got[recipient].push(id);
		}
	}

	return {...subscriber(), send, recipients: ['ann', 'bob'], groupsRecipients, attempts, got};
}

test('a recipient that is put off is retried alone, in order, and delays no other', async () => {
	const one = list((_id, name) => name === 'bob' && Date.now() < 500 && new DeliveryError('451 later'), true);
	const {outbox, post, notices} = outboxOf({one});
	post('a', 'b');
	await vi.advanceTimersByTimeAsync(1);
	expect(one.got).toEqual({ann: ['a', 'b'], bob: []});
	await vi.advanceTimersByTimeAsync(MINUTE);
	expect(one.attempts).toEqual(['a:ann,bob', 'b:ann', 'a:bob', 'b:bob']);
	expect(notices).toEqual([
		'subscriber one: cannot deliver to bob: 451 later',
		'subscriber one: delivering to bob again',
	]);
	expect(outbox.failures).toEqual([]);
});

test('one recipient’s refusal does not cancel another’s retry', async () => {
	const faults = {ann: new DeliveryError('400', {refused: true}), bob: new DeliveryError('429', {retryAfter: 30_000})};
	const one = list((_id, name) => (name === 'ann' || Date.now() < 2 * MINUTE) && faults[name]);
	const {outbox, post} = outboxOf({one});
	post('a');
	await vi.advanceTimersByTimeAsync(5 * MINUTE);
	expect(one.got).toEqual({ann: [], bob: ['a']});
	expect(one.attempts.filter(attempt => attempt === 'a:ann')).toHaveLength(3);
	expect(outbox.counts).toMatchObject([['one', {delivered: 1, dropped: 1, queued: 0}]]);
});

test('after a restart or a reload, a message goes only to those who have not got it', async () => {
	const {outbox, post} = outboxOf({one: list((_id, name) => name === 'bob' && new DeliveryError('down'))});
	post('a');
	await vi.advanceTimersByTimeAsync(MINUTE);
	const [reloaded, restarted] = [list(() => false), list(() => false)];
	const saved = JSON.stringify(outbox.save());
	outboxOf({one: restarted}, JSON.parse(saved)).outbox.release();
	outbox.configure({one: reloaded});
	await vi.advanceTimersByTimeAsync(1);
	expect([reloaded.attempts, restarted.attempts]).toEqual([['a:bob'], ['a:bob']]);
	expect(saved).not.toContain('ann');
});
