import {definePane} from '../types.ts';
import {LivePane} from './component.tsx';
import {Live} from './model.ts';

export const livePane = definePane({
	name: 'live',
	title: 'Live',
	model: services => new Live(services),
	layout: {place: 'records'},
	keys: [],
	footer: () => ['tab', 'n', 't', '/', 'f', 'G', ' ', 'enter', 'escape', 'e', 'y', 'z', 'w', 'S', 's'],
	Component: LivePane,
});
