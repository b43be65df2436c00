import {ListPane} from '../../components/list-pane.tsx';
import {definePane} from '../types.ts';
import {SourcesModel} from './model.ts';

/** Every source's state, the worst first, and the notices so far. */
export const sourcesSheet = definePane({
	name: 'sources',
	title: 'Sources',
	model: services => new SourcesModel(services),
	layout: {place: 'sheet'},
	openKeys: {keys: ['s'], help: 'sources and notices', footer: 'sources'},
	keys: [
		{
			keys: ['enter', ' '],
			help: ['Enter', 'hide or show the source'],
			footer: 'hide or show',
			run: model => model.toggle(),
		},
		{keys: ['o'], help: "see only this source's records", footer: 'only this', run: model => model.showOnly()},
	],
	Component: ListPane,
});
