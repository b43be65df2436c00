import stringWidth from './string-width.ts';

type Transformer = (line: string, index: number) => string;
type Piece = {readonly x: number; readonly text: string};

/** Joins rows from whole pieces, where Ink's own builds an object per cell. Pieces must not overlap or need clipping. */
export default class Output {
	readonly #rows: Piece[][];

	constructor({height}: {readonly height: number}) {
		this.#rows = Array.from({length: height}, () => []);
	}

	write(x: number, y: number, text: string, {transformers}: {readonly transformers: readonly Transformer[]}): void {
		for (const [index, line] of text.split('\n').entries()) {
			this.#rows[y + index]?.push({x, text: transformers.reduce((done, transform) => transform(done, index), line)});
		}
	}

	get(): {output: string; height: number} {
		const rows = this.#rows.map(pieces =>
			pieces
				.sort((a, b) => a.x - b.x)
				.reduce((row, {x, text}) => row + ' '.repeat(Math.max(0, x - stringWidth(row))) + text, '')
				.trimEnd(),
		);
		return {output: rows.join('\n'), height: rows.length};
	}
}
