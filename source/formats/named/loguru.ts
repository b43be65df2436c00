import type {LayoutFormat} from '../format.ts';

export const loguru: LayoutFormat = {
	name: 'loguru',
	fields: ['logger', 'function', 'line'],
	layouts: ['time | level | logger:function:line -', 'time | level | logger:[function]:line -'],
	samples: [
		{
			text: '2026-01-02 03:04:05.678 | ERROR    | shop.pay:charge:41 - card refused',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'card refused',
			fields: {logger: 'shop.pay', function: 'charge', line: '41'},
		},
		{
			text: '2026-01-02 03:04:05.678 | SUCCESS  | __main__:<module>:7 - all paid',
			time: '2026-01-02T03:04:05.678Z',
			level: 'info',
			message: 'all paid',
			fields: {logger: '__main__', function: 'module', line: '7'},
		},
	],
};
