import {NONE} from '../records/levels.ts';
import {DASH, isDigit} from './bytes.ts';
import type {Format} from './format.ts';
import type {Line} from './line.ts';

/** The entry for lines that start as `2026-` does. */
const DATED = 256;

/** Finds the format of each line, trying only those that its first byte allows. */
export class FormatDetector {
	/** The format that read the last line, if any. */
	last: Format | undefined;
	/** Whether the formats are those that `skim` reckons with. */
	readonly skims: boolean;
	readonly #formats: readonly Format[];
	/** By first byte. Each is made on use, since making all takes 3 ms of the start. */
	readonly #candidates = new Array<readonly Format[] | undefined>(DATED + 1).fill(undefined);

	/** Told of a line that has been read, and has no level. */
	readonly #onUnleveled: ((line: Line, format: Format | undefined) => void) | undefined;

	constructor(
		formats: readonly Format[],
		skims = false,
		onUnleveled?: (line: Line, format: Format | undefined) => void,
	) {
		this.skims = skims;
		this.#onUnleveled = onUnleveled;
		this.#formats = formats;
	}

	/** Reads the line from `start`. False when it has no header, and is all message. */
	read(line: Line, start: number): boolean {
		const {bytes} = line;
		const first = bytes[start]!;
		const dated = isDigit(first) && line.end - start > 9 && bytes[start + 4] === DASH && bytes[start + 7] === DASH;
		const entry = dated ? DATED : first;
		const candidates = this.#candidates[entry] ?? this.#choose(entry);
		line.clear(start);
		for (let index = 0; index < candidates.length; index++) {
			const format = candidates[index]!;
			line.format = format.name;
			if (line.detail === undefined ? format.read(line, start) : line.attempt(format.read, start)) {
				this.last = format;
				if (line.level === NONE) {
					this.#onUnleveled?.(line, format);
				}

				return true;
			}
		}

		this.last = undefined;
		line.format = 'plain';
		line.setMessage(start);
		this.#onUnleveled?.(line, undefined);
		return false;
	}

	#choose(first: number): readonly Format[] {
		this.#candidates[first] = this.#formats.filter(({starts, dated}) =>
			first === DATED ? dated : (starts?.includes(String.fromCharCode(first)) ?? true),
		);
		return this.#candidates[first];
	}
}
