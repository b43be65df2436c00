import type {Key} from '../../terminal/keys.ts';
import type {AnyPane, MountedPane} from '../panes/types.ts';
import {numberOf, type Workspace} from '../workspace.ts';
import {globalKeys} from './global.ts';
import {
	type Binding,
	type FooterLabel,
	footerLabelOf,
	type KeyHelp,
	type KeySection,
	keyHelpOf,
	nameOfKey,
} from './types.ts';

/** A key that the footer offers. */
export type FooterKey = {readonly key: Key; readonly label: FooterLabel};

/** A binding with what it acts on. */
type Bound = {readonly binding: Binding<unknown>; readonly target: unknown; readonly owner?: MountedPane};

/** Finds what a key does: first among the keys of the pane that has the keyboard, then the global ones, then the rest. */
export class Keymap {
	readonly #workspace: Workspace;
	readonly #global: readonly Bound[];
	readonly #ofPanes: readonly Bound[];

	constructor(workspace: Workspace) {
		const {panes} = workspace.focus;
		const bindings = [...globalKeys.flatMap(section => section.bindings), ...panes.map(openingBinding)];
		this.#workspace = workspace;
		this.#global = bindings.map(binding => ({binding, target: workspace}));
		this.#ofPanes = panes.flatMap(owner =>
			owner.descriptor.keys.map(binding => ({binding, target: owner.model, owner})),
		);
	}

	press(key: Key): void {
		const found = this.#find(key);
		found?.binding.run(found.target, found.binding.keys.indexOf(key));
	}

	/** Of the keys that the active pane names, those that work now. */
	footerKeys(): FooterKey[] {
		const {descriptor, model} = this.#workspace.focus.active;
		const wanted = descriptor.footer?.(model) ?? [...descriptor.keys.map(({keys}) => keys[0]!), 'escape'];
		return [...new Set(wanted)].flatMap(key => {
			const binding = this.#find(key)?.binding;
			const label = binding && footerLabelOf(binding);
			return label ? [{key, label}] : [];
		});
	}

	#find(key: Key): Bound | undefined {
		const {active} = this.#workspace.focus;
		const applies = (bound: Bound): boolean => bound.binding.keys.includes(key) && this.#worksNow(bound);
		return (
			this.#ofPanes.find(bound => bound.owner === active && applies(bound)) ??
			this.#global.find(applies) ??
			this.#ofPanes.find(applies)
		);
	}

	#worksNow({binding, target, owner}: Bound): boolean {
		const {active, hasSheet} = this.#workspace.focus;
		const scope = binding.scope ?? (owner ? 'focused' : 'anywhere');
		const inScope = owner === active || scope === 'anywhere' || (scope === 'panes' && !hasSheet);
		return inScope && (binding.when?.(target) ?? true);
	}
}

/** The help's sections: the global keys, then each pane's own. */
export function keySectionsOf(panes: readonly AnyPane[]): KeySection[] {
	const helpOf = (bindings: readonly Binding<never>[]): KeyHelp[] =>
		bindings.map(keyHelpOf).filter(help => help !== undefined);
	const plain = panes.flatMap(pane => (pane.openKeys ? [] : (numberOf(pane, panes) ?? [])));
	const views: KeyHelp[] = [[plain.join(' '), 'go to that pane']];
	for (const pane of panes.filter(({openKeys}) => openKeys)) {
		const keys = openingKeys(pane, numberOf(pane, panes)).map(nameOfKey);
		views.push([keys.join(' '), pane.openKeys!.help]);
	}

	const [general, ...others] = globalKeys.map(({title, bindings}) => ({title, rows: helpOf(bindings)}));
	const ofPanes = panes.map(({title, keys}) => ({title, rows: helpOf(keys)}));
	return [general!, {title: 'Panes and sheets', rows: views}, ...others, ...ofPanes].filter(
		({rows}) => rows.length > 0,
	);
}

function openingKeys({openKeys}: AnyPane, number: number | undefined): Key[] {
	return [...(openKeys?.keys ?? []), ...(number === undefined ? [] : [String(number)])];
}

function openingBinding(pane: MountedPane): Binding<Workspace> {
	return {
		keys: openingKeys(pane.descriptor, pane.number),
		footer: pane.descriptor.openKeys?.footer,
		run: ({focus}) => focus.toggle(pane),
	};
}
