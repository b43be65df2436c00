import type {FlagTable} from '../types.ts';

export const explainFlags = {
	json: {type: 'boolean', help: 'One JSON object'},
	focus: {type: 'string', value: 'QUERY', help: 'Set the records that match against all others'},
} as const satisfies FlagTable;
