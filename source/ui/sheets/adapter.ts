import {ListPane, listSnapshot} from '../components/list-pane.tsx';
import type {Area} from '../model/layout.ts';
import {definePane} from '../panes/types.ts';
import {Sources} from './sources.ts';

export const sourcesSheet = definePane({
	name: 'sources',
	title: 'Sources',
	model(services) {
		const size = {columns: 0};
		const sheet = new Sources(Object.assign(Object.create(services), {look: services.theme, records: services, size}));
		return {
			cursor: sheet.choice,
			snapshot(area: Area) {
				size.columns = area.width;
				return listSnapshot(sheet.content(area.width), sheet.choice, area);
			},
			toggle() {
				const name = sheet.channel?.name;
				const {hidden} = services.filter.settings;
				if (name !== undefined) {
					services.setFilter({hidden: hidden.includes(name) ? hidden.filter(one => one !== name) : [...hidden, name]});
				}
			},
		};
	},
	layout: {place: 'sheet'},
	openKeys: {keys: ['s'], help: 'sources and notices', footer: ['s', 'sources']},
	keys: [
		{
			keys: ['enter', ' '],
			help: ['Enter', 'hide or show the source'],
			footer: ['Enter', 'hide or show'],
			run: model => model.toggle(),
		},
	],
	Component: ListPane,
});
