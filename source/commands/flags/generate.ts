import type {FlagTable} from '../types.ts';

export const generateFlags = {
	mode: {type: 'string', shortFlag: 'm', isMultiple: true, value: 'MODE', help: 'access (the default) or error'},
	output: {
		type: 'string',
		shortFlag: 'o',
		isMultiple: true,
		value: 'TARGET',
		help: 'A file, - (the default), tcp://HOST:PORT or kafka://HOST:PORT/TOPIC',
	},
	count: {type: 'number', value: 'N', help: 'Stop after this many lines; without --rate, write them at once'},
	rate: {type: 'number', value: 'N', help: 'A steady number of lines a second'},
	seed: {type: 'string', value: 'SEED', help: 'The same seed gives the same lines'},
	start: {type: 'string', value: 'TIME', help: 'The time at which the log begins, such as 2026-01-02T03:04:05Z'},
} as const satisfies FlagTable;
