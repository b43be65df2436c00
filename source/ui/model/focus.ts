import type {MountedPane} from '../panes/types.ts';
import type {Selected} from '../services.ts';

/** What is open and focused, as it can be brought back. */
export type FocusState = {
	readonly pane: MountedPane;
	/** The pane that stands in place of the record panes. */
	readonly wide: MountedPane | undefined;
	/** What lies over the panes, the uppermost last. */
	readonly sheets: readonly MountedPane[];
	readonly zoomed: boolean;
};

/** Which panes and sheets are open, and which has the keyboard. */
export class PaneFocus {
	readonly panes: readonly MountedPane[];
	state: FocusState;
	/** The pane that has the focus at the start, and again when a wide pane closes. */
	readonly #home: MountedPane;

	constructor(panes: readonly MountedPane[]) {
		this.panes = panes;
		this.#home = this.#at('records')[0]!;
		this.state = {pane: this.#home, wide: undefined, sheets: [], zoomed: false};
	}

	/** The pane or sheet that has the keyboard. */
	get active(): MountedPane {
		return this.state.sheets.at(-1) ?? this.state.pane;
	}

	get hasSheet(): boolean {
		return this.state.sheets.length > 0;
	}

	get overview(): readonly MountedPane[] {
		return this.#at('overview');
	}

	/** The panes under the overview. */
	get lower(): readonly MountedPane[] {
		return this.state.wide ? [this.state.wide] : this.#at('records');
	}

	named(name: string): MountedPane {
		const pane = this.panes.find(({descriptor}) => descriptor.name === name);
		if (!pane) {
			throw new Error(`there is no pane named ${name}`);
		}

		return pane;
	}

	selected(): Selected {
		return this.active.model.selected?.() ?? {};
	}

	/** Focuses a pane, or lays a sheet on top. */
	open(pane: MountedPane): void {
		const from = this.selected();
		const {place} = pane.descriptor.layout;
		if (place === 'sheet') {
			this.#change({sheets: [...this.state.sheets.filter(sheet => sheet !== pane), pane]});
		} else {
			const wide = {overview: this.state.wide, records: undefined, wide: pane}[place];
			this.#change({pane, wide, sheets: []});
		}

		pane.model.opened?.(from);
	}

	close(pane: MountedPane): void {
		if (pane === this.state.wide) {
			this.#change({wide: undefined, pane: this.state.pane === pane ? this.#home : this.state.pane});
		} else {
			this.#change({sheets: this.state.sheets.filter(sheet => sheet !== pane)});
		}
	}

	/** Closes a sheet or wide pane that has the keyboard, and opens any other. */
	toggle(pane: MountedPane): void {
		const closable = this.state.sheets.includes(pane) || pane === this.state.wide;
		if (closable && pane === this.active) {
			this.close(pane);
		} else {
			this.open(pane);
		}
	}

	closeSheets(): void {
		this.#change({sheets: []});
	}

	/** To the next or the previous pane. */
	step(direction: 1 | -1): void {
		const order = [...this.overview, ...this.lower].filter(pane => !pane.model.empty || pane === this.state.pane);
		this.open(order.at((order.indexOf(this.state.pane) + direction) % order.length)!);
	}

	zoom(zoomed: boolean): void {
		this.#change({zoomed});
	}

	/** Shows only the record panes, without telling what was open that it has closed. `restore` brings that back. */
	setAside(): FocusState {
		const {state} = this;
		this.state = {pane: this.#home, wide: undefined, sheets: [], zoomed: false};
		return state;
	}

	restore(state: FocusState): void {
		this.#change(state);
	}

	#change(change: Partial<FocusState>): void {
		const openIn = ({sheets, wide}: FocusState): readonly MountedPane[] => (wide ? [...sheets, wide] : sheets);
		const before = openIn(this.state);
		this.state = {...this.state, ...change};
		for (const pane of before.filter(pane => !openIn(this.state).includes(pane))) {
			pane.model.closed?.();
		}
	}

	#at(place: string): MountedPane[] {
		return this.panes.filter(({descriptor}) => descriptor.layout.place === place);
	}
}
