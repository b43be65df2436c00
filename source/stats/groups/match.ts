import {isStateWord} from '../../formats/templates/states.ts';
import type {MessageToken} from '../../formats/templates/tokens.ts';

export const SAME = -1;
export const UNLIKE = -2;

/** `SAME` if the message fits the template, the place of the one word that differs, or `UNLIKE`. */
export function difference(template: readonly MessageToken[], tokens: readonly MessageToken[]): number {
	let place = SAME;
	for (let index = 0; index < tokens.length; index++) {
		const known = template[index]!;
		const token = tokens[index]!;
		if (known.text === token.text) {
			continue;
		}

		if (known.kind === 'mark' || token.kind === 'mark' || isState(known) || isState(token)) {
			return UNLIKE;
		}

		const isVariable = known.kind === 'value' || (known.kind === 'name' && token.kind !== 'word');
		if (isVariable) {
			continue;
		}

		if (place !== SAME) {
			return UNLIKE;
		}

		place = index;
	}

	return place;
}

function isState({kind, text}: MessageToken): boolean {
	return kind === 'word' && isStateWord(text);
}
