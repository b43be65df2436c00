import {ListPane} from '../../components/list-pane.tsx';
import {definePane} from '../types.ts';
import {ExplainModel} from './model.ts';

/** What changed, and where: in the whole log, or in the bar, group or row that was selected. */
export const explainSheet = definePane({
	name: 'explain',
	title: 'Explain',
	model: services => new ExplainModel(services),
	layout: {place: 'sheet'},
	openKeys: {keys: ['i', 'f5'], help: 'explain what changed, or the selected bar, group or row', footer: 'explain'},
	keys: [
		{keys: ['enter'], help: "show the line's records", footer: 'records', run: model => model.showRecords()},
		{keys: ['r'], help: 'explain all of the log, as it is now', footer: 'whole log', run: model => model.start({})},
		{keys: ['D'], help: 'compare with yesterday, or before a mark', footer: 'compare', run: model => model.compare()},
	],
	footer: () => ['enter', 'r', 'escape', 'M', 'R', 'D', 'y', 'S'],
	Component: ListPane,
});
