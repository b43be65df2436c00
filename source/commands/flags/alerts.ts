import type {FlagTable} from '../types.ts';

export const watchFlags = {
	state: {type: 'string', value: 'FILE', help: 'Where positions and undelivered alerts are kept between runs'},
	metrics: {type: 'string', value: '[HOST]:PORT', help: 'Serve /metrics for Prometheus; on loopback without a host'},
	stopTimeout: {type: 'string', value: 'SPAN', help: 'How long to go on delivering when told to stop (default 5s)'},
} as const satisfies FlagTable;

export const checkFlags = {
	send: {type: 'boolean', help: 'Send a test message to each subscriber'},
	replay: {type: 'string', isMultiple: true, value: 'LOG', help: 'Show what would have fired, by log time'},
	json: {type: 'boolean', help: 'With --replay: each message as a webhook would get it'},
} as const satisfies FlagTable;
