import {expect, test} from 'vitest';
import {lab, line} from './helpers/lab.ts';

const crash = (exception: string, depth = 1) => [
	line('ERROR', 'Exception on /pay/17 [POST]'),
	'Traceback (most recent call last):',
	...Array(depth).fill('  File "/srv/shop/app.py", line 12, in pay\n    gateway.charge(order)'),
	`${exception}: it went wrong`,
];

test('an alert and a report keep exceptions apart and name them, also across a restart', async () => {
	const {feed, restart, pass, messages} = await lab({
		alerts: [{name: 'errors', when: 'level>=error', count: 3, resolved: false, notify: 'bell'}],
		reports: [{every: '1h', notify: 'bell'}],
	});
	feed([...crash('TimeoutError'), ...crash('TimeoutError'), ...crash('KeyError', 9)]);
	restart('1s');
	pass('1h');
	expect(messages.map(({type}) => type)).toEqual(['firing', 'report']);
	for (const {groups, text} of messages) {
		expect(groups).toMatchObject([
			{exception: 'TimeoutError', template: 'Exception on <*> [POST]', count: 2},
			{exception: 'KeyError', frame: expect.stringContaining('pay'), count: 1},
		]);
		expect(text).toMatch(/1x KeyError at .*pay.*: Exception on <\*> \[POST]/);
	}

	expect(messages[0].text).toContain('    ...\n    KeyError: it went wrong');
});

test('a new exception under a known message is new, and a known one stays known after a restart', async () => {
	const {feed, restart, pass, messages} = await lab({new: true, cooldown: 0, resolved: false});
	feed(crash('TimeoutError'), {live: false});
	restart('1s');
	feed([...crash('TimeoutError'), ...crash('KeyError')]);
	pass('3s');
	expect(messages).toMatchObject([{count: 1, groups: [{exception: 'KeyError'}]}]);
});
