import type {Key} from '../../terminal/keys.ts';
import {ListCursor} from './list-cursor.ts';
import {Prompt} from './prompt.ts';

export type PickerItem = {
	readonly value: string;
	/** Shown beside the value, such as examples of a field. */
	readonly note?: string | undefined;
};

export type PickerOptions = {
	readonly title: string;
	readonly items: readonly PickerItem[];
	/** The values that are ticked at first. With a single choice, where the cursor starts. */
	readonly chosen?: readonly string[];
	/** Whether Space ticks several items. Enter takes the ticked ones once Space was used, and else the one selected. */
	readonly multiple?: boolean;
	/** Whether typed text that matches no item is an answer too. */
	readonly allowOther?: boolean;
	submit(values: string[]): void;
};

/** A list to choose from, which typing narrows. */
export class ItemPicker {
	readonly options: PickerOptions;
	readonly cursor = new ListCursor();
	readonly prompt: Prompt;
	ticked: readonly string[];
	#usedTicks = false;

	constructor(options: PickerOptions) {
		const {items, chosen = [], multiple} = options;
		this.options = options;
		this.ticked = multiple ? chosen : [];
		this.cursor.index = Math.max(
			0,
			items.findIndex(({value}) => chosen.includes(value)),
		);
		this.prompt = new Prompt({
			label: 'Find:',
			hint: `type to narrow, ${multiple ? 'Space ticks several, ' : ''}Enter chooses, Esc cancels`,
			submit: text => this.#submit(text.trim()),
		});
	}

	/** The items that hold the typed text, those that start with it first. */
	get items(): PickerItem[] {
		const typed = this.prompt.text.trim().toLowerCase();
		const isLater = ({value}: PickerItem): number => Number(!value.toLowerCase().startsWith(typed));
		return this.options.items
			.filter(({value}) => value.toLowerCase().includes(typed))
			.sort((a, b) => isLater(a) - isLater(b));
	}

	press(key: Key): void {
		this.cursor.setCount(this.items.length);
		if (key === 'down' || key === 'up') {
			this.cursor.move(key === 'down' ? 1 : -1);
		} else if (key === 'page-down' || key === 'page-up') {
			this.cursor.page(key === 'page-down' ? 1 : -1);
		} else if (key === ' ' && this.options.multiple) {
			this.#toggle();
		} else {
			const before = this.prompt.text;
			this.prompt.press(key);
			this.cursor.index = this.prompt.text === before ? this.cursor.index : 0;
		}
	}

	paste(text: string): void {
		this.prompt.paste(text);
		this.cursor.index = 0;
	}

	#toggle(): void {
		const value = this.items[this.cursor.index]?.value;
		if (value !== undefined) {
			this.#usedTicks = true;
			this.ticked = this.ticked.includes(value)
				? this.ticked.filter(other => other !== value)
				: [...this.ticked, value];
		}
	}

	#submit(typed: string): void {
		const {submit, allowOther} = this.options;
		const selected = this.items[this.cursor.index]?.value;
		if (this.#usedTicks) {
			submit([...this.ticked]);
		} else if (selected !== undefined) {
			submit([selected]);
		} else if (allowOther && typed !== '') {
			submit([typed]);
		}
	}
}
