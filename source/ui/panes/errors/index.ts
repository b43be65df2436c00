import type {Key} from '../../../terminal/keys.ts';
import {definePane} from '../types.ts';
import {ErrorsPane} from './component.tsx';
import {Errors} from './model.ts';

export const errorsPane = definePane({
	name: 'errors',
	title: 'Errors',
	model: services => new Errors(services),
	layout: {place: 'records', rows: (height, model) => model.rowsIn(height)},
	keys: [
		{
			keys: ['enter'],
			when: model => !model.list,
			help: "list the group's records",
			footer: 'records',
			run: model => model.openGroup(),
		},
		{keys: ['X'], help: 'mute the group, also in later runs', footer: 'mute', run: model => model.mute()},
		{keys: ['X'], scope: 'panes', run: model => model.offerMute()},
		{
			keys: ['v'],
			scope: 'panes',
			when: model => !model.list,
			help: 'groups or the plain log',
			footer: 'log',
			run: model => model.toggleView(),
		},
		{keys: ['v'], scope: 'panes', footer: 'groups', run: model => model.toggleView()},
		{
			keys: ['o'],
			scope: 'panes',
			help: 'sort: active first, by recency, by count',
			footer: 'sort',
			run: model => model.nextOrder(),
		},
		{keys: ['W'], scope: 'panes', help: 'include warnings', footer: 'warnings', run: model => model.toggleWarnings()},
		{
			keys: ['u'],
			scope: 'panes',
			when: model => model.listsUnleveled,
			footer: 'errors',
			run: model => model.toggleUnleveled(),
		},
		{
			keys: ['u'],
			scope: 'panes',
			help: 'the templates of records without a level',
			footer: 'no level',
			run: model => model.toggleUnleveled(),
		},
	],
	footer: footerOf,
	Component: ErrorsPane,
});

function footerOf({list, offersUnleveled, listsUnleveled}: Errors): Key[] {
	const unleveled = offersUnleveled || listsUnleveled ? ['u'] : [];
	return list
		? ['enter', 'c', 'escape', 'tab', 'v', ...unleveled, 'W', 'y', 'z', 'w', 's']
		: ['enter', 'i', 'escape', ...unleveled, 'X', 'tab', 'v', 'o', 'W', 'A', 'z', 's'];
}
