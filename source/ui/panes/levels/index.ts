import {clamp} from '../../../support/numbers.ts';
import {definePane} from '../types.ts';
import {LevelsPane} from './component.tsx';
import {Levels} from './model.ts';

export const levelsPane = definePane({
	name: 'levels',
	title: 'Levels',
	model: services => new Levels(services),
	layout: {
		place: 'overview',
		columns: width => clamp(Math.round(width * 0.26), 24, 46),
		rows: model => model.shown.length,
	},
	keys: [{keys: ['enter'], help: 'hide or show that level', footer: 'hide or show', run: model => model.toggle()}],
	footer: () => ['tab', 'enter', 't', 'f', 'escape', 'z', 's'],
	Component: LevelsPane,
});
