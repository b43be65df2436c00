import {directionOf, SIDEWAYS_KEYS} from '../../keys/types.ts';
import {definePane} from '../types.ts';
import {TopPane} from './component.tsx';
import {LIST_WIDTH, Top} from './model.ts';

export const topPane = definePane({
	name: 'top',
	title: 'Top values',
	model: services => new Top(services),
	layout: {place: 'overview', columns: (width, model) => columnsFor(width, model.count)},
	keys: [
		{keys: ['T'], scope: 'anywhere', help: 'top values of any field', footer: 'top', run: model => model.askField()},
		{keys: ['enter'], help: 'filter by the value', footer: 'filter by it', run: model => model.filterByValue()},
		{
			keys: SIDEWAYS_KEYS,
			help: ['Left Right', 'another list'],
			footer: ['h/l', 'list'],
			run: (model, index) => model.step(directionOf(index)),
		},
	],
	footer: () => ['tab', 'enter', 'right', 'f', 'escape', 'T', 'z', 's'],
	Component: TopPane,
});

function columnsFor(width: number, lists: number): number {
	if (lists === 0 || width < 76) {
		return 0;
	}

	if (width < 110) {
		return 26;
	}

	const fitting = 1 + Number(width >= 155) + Number(width >= 195);
	return LIST_WIDTH * Math.min(lists, fitting);
}
