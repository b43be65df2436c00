import {definePane} from '../types.ts';
import {LivePane} from './component.tsx';
import {Live} from './model.ts';

export const livePane = definePane({
	name: 'live',
	title: 'Live',
	model: services => new Live(services),
	layout: {place: 'records'},
	keys: [
		{
			keys: ['C'],
			scope: 'panes',
			help: "2, 5 or 10 lines around a filter's matches",
			footer: 'around',
			run: model => model.nextContext(),
		},
		{
			keys: ['L'],
			scope: 'anywhere',
			help: 'read older records: rotations, or more days',
			run: model => model.readOlder(),
		},
	],
	footer: model => [
		...(model.filtered ? ['escape', 'C'] : []),
		'n',
		'G',
		'i',
		'b',
		't',
		'/',
		'f',
		':',
		'tab',
		'enter',
		'escape',
		' ',
		'e',
		's',
		'M',
		"'",
		'R',
		'=',
		...(model.filtered ? ['A', '#'] : []),
		'p',
		'y',
		'z',
		'w',
		'S',
	],
	Component: LivePane,
});
