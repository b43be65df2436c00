import {definePane} from '../types.ts';
import {ErrorsPane} from './component.tsx';
import {Errors} from './model.ts';

export const errorsPane = definePane({
	name: 'errors',
	title: 'Errors',
	model: services => new Errors(services),
	layout: {place: 'records', rows: height => Math.max(3, Math.round(height * 0.36))},
	keys: [
		{
			keys: ['enter'],
			when: model => !model.list,
			help: ['Enter', "list the group's records"],
			footer: ['Enter', 'records'],
			run: model => model.openGroup(),
		},
		{
			keys: ['v'],
			scope: 'panes',
			when: model => !model.list,
			help: ['v', 'groups or the plain log'],
			footer: ['v', 'log'],
			run: model => model.toggleView(),
		},
		{keys: ['v'], scope: 'panes', footer: ['v', 'groups'], run: model => model.toggleView()},
		{
			keys: ['o'],
			scope: 'panes',
			help: ['o', 'sort: new first, by recency, by count'],
			footer: ['o', 'sort'],
			run: model => model.nextOrder(),
		},
		{
			keys: ['W'],
			scope: 'panes',
			help: ['W', 'include warnings'],
			footer: ['W', 'warnings'],
			run: model => model.toggleWarnings(),
		},
	],
	footer: model =>
		model.list
			? ['tab', 'enter', 'c', 'v', 'W', 'escape', 'y', 'z', 'w', 's']
			: ['tab', 'enter', 'v', 'o', 'W', 'escape', 'z', 's'],
	Component: ErrorsPane,
});
