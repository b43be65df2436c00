import type {LayoutFormat} from '../format.ts';

/** The default and the usual layouts of Python's logging module. */
export const python: LayoutFormat = {
	name: 'python',
	fields: ['logger', 'file', 'line'],
	layouts: [
		'level:logger:',
		'time level:logger:',
		'time:level:logger:',
		'time - logger - level -',
		'time - level - logger -',
		'time - level - file:line -',
		'time - level -',
	],
	samples: [
		{text: 'WARNING:root:cache is cold', time: null, level: 'warn', message: 'cache is cold', fields: {logger: 'root'}},
		{
			text: '2026-01-02 03:04:05,678 - shop.pay - CRITICAL - out of disk',
			time: '2026-01-02T03:04:05.678Z',
			level: 'fatal',
			message: 'out of disk',
			fields: {logger: 'shop.pay'},
		},
	],
};
