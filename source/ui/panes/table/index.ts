import {ListPane} from '../../components/list-pane.tsx';
import {directionOf, SIDEWAYS_KEYS} from '../../keys/types.ts';
import {definePane} from '../types.ts';
import {TableModel} from './model.ts';

export const tablePane = definePane({
	name: 'table',
	title: 'Table',
	layout: {place: 'wide'},
	openKeys: {keys: ['b', 'f2'], help: 'the table: counts and percentiles by any field', footer: 'table'},
	model: services => new TableModel(services),
	keys: [
		{
			keys: ['enter'],
			help: "show the row's records",
			footer: 'records',
			run: model => model.use(view => view.showRecords()),
		},
		{
			keys: ['v'],
			help: 'choose the fields that the rows go by',
			footer: 'by',
			run: model => model.use(view => view.chooseFields()),
		},
		{
			keys: ['>', 'f6', '<'],
			scope: 'panes',
			help: ['> F6', 'choose the column to sort by'],
			footer: 'sort',
			run: model => model.chooseSort(),
		},
		{
			keys: SIDEWAYS_KEYS,
			help: ['Left Right', 'sort by the next column'],
			run: (model, index) => model.use(view => view.stepSort(directionOf(index))),
		},
		{keys: ['I'], help: 'sort the other way', run: model => model.use(view => view.invertSort())},
		{
			keys: ['w'],
			help: 'period: all, last 15, 5 or 1 min, the bar',
			footer: 'period',
			run: model => model.use(view => view.nextPeriod()),
		},
		{
			keys: ['d'],
			help: 'show the change from the period before',
			footer: 'change',
			run: model => model.use(view => view.toggleChange()),
		},
		{
			keys: ['D'],
			help: 'compare with yesterday, or before a mark',
			footer: 'compare',
			run: model => model.use(view => view.chooseBaseline()),
		},
		{
			keys: ['+', '-'],
			help: 'add a column, remove one',
			footer: 'column',
			run: (model, index) => model.use(view => (index === 0 ? view.addColumn() : view.removeColumn())),
		},
	],
	footer: () => ['enter', 'v', '>', 'w', 'd', '+', 'escape', 'f', 'i', 'D', 'A', 'y', 'S', 'z'],
	Component: ListPane,
});
