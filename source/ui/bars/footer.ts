import type {Key} from '../../terminal/keys.ts';
import {lineWidth, type ScreenLine, span} from '../../terminal/line.ts';
import type {FooterKey} from '../keys/index.ts';
import type {Workspace} from '../workspace.ts';
import {promptLine} from './prompt.ts';

/** The keys that matter here, or else the prompt. */
export type FooterSnapshot = {readonly keys: readonly FooterKey[]; readonly prompt: ScreenLine | undefined};

const always: readonly FooterKey[] = [
	{key: '?', label: ['?', 'help']},
	{key: 'q', label: ['q', 'quit']},
];

/** As many of the keys as fit. */
export function footerOf({prompt, theme}: Workspace, offered: readonly FooterKey[], width: number): FooterSnapshot {
	if (prompt) {
		return {keys: [], prompt: promptLine(prompt, width, theme)};
	}

	const keys: FooterKey[] = [];
	let room = width - lineWidth(always.flatMap(keyLine));
	for (const key of offered) {
		room -= lineWidth(keyLine(key));
		if (room >= 0) {
			keys.push(key);
		}
	}

	return {keys: [...keys, ...always], prompt: undefined};
}

export function footerKeyAt({keys}: FooterSnapshot, column: number): Key | undefined {
	let end = 0;
	return keys.find(key => {
		end += lineWidth(keyLine(key));
		return column < end;
	})?.key;
}

export function keyLine({label: [keys, word]}: FooterKey): ScreenLine {
	return [span(' '), span(keys, 'title'), span(` ${word} `)];
}
