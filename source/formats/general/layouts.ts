import type {LayoutFormat} from '../format.ts';
import {EMPTY_HASH} from '../word-table.ts';
import {BRACKET, extendShape, LEVEL, NUMBER, TIME, WORD} from './parts.ts';

export type HeaderLayout = {
	readonly format: string;
	/** The name of each part. */
	readonly names: readonly string[];
};

const kinds: Readonly<Record<string, number>> = {time: TIME, level: LEVEL, pid: NUMBER, line: NUMBER, elapsed: NUMBER};

/** The formats' layouts, by the shape that the general reader works out for a header. */
export function layoutsByShape(formats: readonly LayoutFormat[]): Map<number, HeaderLayout> {
	const layouts = new Map<number, HeaderLayout>();
	for (const format of formats) {
		for (const layout of format.layouts) {
			const parts = [...layout.matchAll(/(\[)?(\w+)]? *([-:|])?/g)];
			let shape = EMPTY_HASH;
			for (const [, bracket, name, mark] of parts) {
				const kind = kinds[name!] ?? WORD;
				shape = extendShape(shape, bracket && kind > LEVEL ? BRACKET : kind, mark?.charCodeAt(0) ?? 0);
			}

			layouts.set(shape, {format: format.name, names: parts.map(part => part[2]!)});
		}
	}

	return layouts;
}
