import {randomUUID} from 'node:crypto';
import {type AlertMessage, compose, countedLines, digest} from './message.ts';

const GROUPS = 5;
const STACK_LINES = 6;

/** What `check --send` sends. It is as long as an alert with stacks, since some receivers refuse only long messages. */
export function testMessage(subscriber: string): AlertMessage {
	const now = Date.now();
	const numbers = Array.from({length: GROUPS}, (_, index) => index + 1);
	const groups = numbers.map(
		number => [100 * (GROUPS + 1 - number), `Example group ${number}: order <*> failed`] as const,
	);
	const samples = numbers.flatMap(number => [
		`  example.log: ${new Date(now).toISOString()} ERROR Example record ${number}, made up to give this test the size of a real alert`,
		...Array.from(
			{length: STACK_LINES},
			(_, depth) => `    at example.shop.checkout.OrderService.step${depth}(OrderService.java:${number}${depth})`,
		),
	]);
	return compose({
		id: digest(randomUUID()),
		type: 'test',
		rule: 'test',
		time: now,
		since: now,
		headline: `messages for ${subscriber} arrive here`,
		paragraphs: [
			['Someone ran logvisor check --send. Nothing is wrong, and all that follows is made up.'],
			countedLines('Groups', groups),
			['Samples:', ...samples],
		],
		count: 0,
	});
}
