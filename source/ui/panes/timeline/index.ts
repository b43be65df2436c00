import {directionOf, SIDEWAYS_KEYS} from '../../keys/types.ts';
import {definePane} from '../types.ts';
import {TimelinePane} from './component.tsx';
import {TimelineModel} from './model.ts';

export const timelinePane = definePane({
	name: 'timeline',
	title: 'Timeline',
	model: services => new TimelineModel(services),
	layout: {place: 'overview', rows: model => (model.hasThirdBand ? 5 : 0)},
	keys: [
		{
			keys: ['t'],
			scope: 'anywhere',
			help: 'to the spike: the bar with most errors',
			footer: 'spike',
			run: model => model.toSpike(),
		},
		{keys: ['P'], scope: 'anywhere', help: 'chart a numeric field', footer: 'chart', run: model => model.plot.ask()},
		{
			keys: SIDEWAYS_KEYS,
			help: ['Left Right', 'choose a bar'],
			footer: ['h/l', 'bar'],
			run: (model, index) => model.cursor.move(directionOf(index)),
		},
		{
			keys: ['+', '-', '=', '_'],
			help: ['+ -', 'narrower, wider bars'],
			footer: ['+/-', 'scale'],
			run: (model, index) => model.zoom(directionOf(index)),
		},
		{keys: ['enter'], help: 'jump there, and list its errors', footer: 'jump there', run: model => model.jump()},
		{
			keys: ['V'],
			help: 'start a range at this bar; or drag',
			footer: 'range',
			run: model => model.cursor.toggleAnchor(),
		},
		{keys: ['F'], help: 'filter to the bar or range', footer: 'filter to it', run: model => model.filterToRange()},
	],
	footer: () => ['tab', 'enter', 'right', '+', 'i', 'escape', 'V', 'F', 'P', 'b', 'z', 's'],
	Component: TimelinePane,
});
