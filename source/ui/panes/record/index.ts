import {ListPane} from '../../components/list-pane.tsx';
import {directionOf, SIDEWAYS_KEYS} from '../../keys/types.ts';
import {definePane} from '../types.ts';
import {RecordDetail} from './model.ts';

export const recordSheet = definePane({
	name: 'record',
	title: 'An open record',
	model: services => new RecordDetail(services),
	layout: {place: 'sheet'},
	unnumbered: true,
	keys: [
		{
			keys: ['enter'],
			help: 'filter all sources by the field',
			footer: 'filter by field',
			run: model => model.filterByField(),
		},
		{
			keys: SIDEWAYS_KEYS,
			help: ['Left Right', 'previous, next record'],
			footer: ['h/l', 'record'],
			run: (model, index) => model.step(directionOf(index)),
		},
	],
	footer: () => ['r', 'escape', 'enter', 'c', 'y', 'T', 'p', 'right', 'M', '=', 'P'],
	Component: ListPane,
});
