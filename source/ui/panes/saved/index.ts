import {ListPane} from '../../components/list-pane.tsx';
import {definePane} from '../types.ts';
import {SavedList} from './model.ts';

/** What the user has kept: marks, mutes, named filters and extracted fields. */
export const savedSheet = definePane({
	name: 'saved',
	title: 'Marks and mutes',
	model: services => new SavedList(services),
	layout: {place: 'sheet'},
	openKeys: {keys: ["'"], help: 'marks, mutes, named filters and made fields', footer: 'marks'},
	unnumbered: true,
	keys: [
		{keys: ['enter'], help: 'go there', footer: 'go there', run: model => model.current?.open()},
		{keys: ['X', 'delete'], help: 'unmute it, or remove it', footer: 'unmute, remove', run: model => model.remove()},
		{keys: ['M'], help: "change a mark's note", footer: 'note', run: model => model.current?.edit?.()},
	],
	footer: () => ['enter', 'X', 'M', 'R', 'escape', 'y'],
	Component: ListPane,
});
