import {ListPane} from '../../components/list-pane.tsx';
import type {Binding} from '../../keys/types.ts';
import {definePane} from '../types.ts';
import type {AlertEditor} from './editor.ts';
import {NewAlertModel} from './model.ts';

function editKey(key: string, word: string, help: string, run: (editor: AlertEditor) => void): Binding<NewAlertModel> {
	return {
		keys: [key],
		when: ({editor}) => editor?.isEditable ?? false,
		help,
		footer: word,
		run: ({editor}) => run(editor!),
	};
}

/** Turns the filter, a group or a row into a rule of the configuration. */
export const newAlertSheet = definePane({
	name: 'new-alert',
	title: 'New alert',
	model: services => new NewAlertModel(services),
	layout: {place: 'sheet'},
	unnumbered: true,
	openKeys: {keys: ['A'], help: 'make an alert from the filter, group or row', footer: 'alert'},
	keys: [
		editKey('enter', 'add', 'add the rule to the configuration', editor => editor.add()),
		editKey('t', 'threshold', 'change the threshold', editor => editor.askThreshold()),
		editKey('w', 'window', 'change the window', editor => editor.askWindow()),
		editKey('v', 'measure', 'measure records, errors or slowness', editor => editor.nextKind()),
		editKey('n', 'name', 'change the name', editor => editor.askName()),
		editKey('s', 'notify', 'choose the subscribers', editor => editor.askSubscribers()),
		editKey('f', 'query', 'change the query', editor => editor.askQuery()),
		editKey('d', 'hours', 'set working hours', editor => editor.askHours()),
	],
	footer({editor}) {
		if (editor?.isEditable) {
			return ['enter', 'escape', 't', 'w', 'v', 'n', 's', 'f', 'd'];
		}

		return editor?.isAdded ? ['y', 'escape'] : ['escape'];
	},
	Component: ListPane,
});
