import {BACKSLASH} from '../../formats/bytes.ts';
import {wrappers} from '../../formats/wrappers/index.ts';
import type {Scope} from '../../query/scope.ts';
import {requiredWords} from '../../query/search/words.ts';
import type {Reader} from '../../records/types.ts';
import {type ByteSearch, textFinder} from '../../spans/search.ts';
import {type ReadableFile, type Stretch, widenToRecords} from './record-starts.ts';

// Small enough to stay in the processor's cache between the read and the search.
const READ_SIZE = 256 * 1024;
const ESCAPE = 27;
const FORMATS_THAT_WRITE_FIELDS = new Set(['json', 'logfmt', 'access']);
/** Letters, digits and the escape of a colour code, written as `\u00XX`. */
const hiddenCharacter = /^\\u00(?:3\d|[4-7][\da-f]|1b)/i;
const findUnicodeEscape = textFinder('\\u00', false);

/** Finds where in a file a filter's matches can be, by the words that they must hold, without scanning any record. */
export class WordSearch {
	readonly #finders: readonly ByteSearch[];
	/** A word that starts in one read may end in the next. */
	readonly #buffer: Buffer;

	private constructor(words: readonly string[]) {
		this.#finders = words.map(word => textFinder(word, true));
		this.#buffer = Buffer.allocUnsafeSlow(READ_SIZE + Math.max(8, ...words.map(({length}) => length)));
	}

	/** Undefined where the filter has no such words, or the log may give a record words that its bytes lack. */
	static for({filter = ''}: Scope, {format, options}: Reader): WordSearch | undefined {
		// An envelope can cut a word in two, and a syslog priority stands for a facility's name.
		const isWrapped = wrappers.some(({name}) => name === format);
		const hasPriorities = /^<\d+>/m.test(Buffer.from(options.sample ?? []).toString('latin1'));
		const addsWords = isWrapped || hasPriorities || options.fields !== undefined || options.defaultFields !== undefined;
		const words = addsWords ? undefined : requiredWords(filter, FORMATS_THAT_WRITE_FIELDS.has(format));
		return words && new WordSearch(words);
	}

	/** The whole records of a range from the first that may match to the last. It is empty where none can. */
	narrow(log: {readonly file: ReadableFile; readonly reader: Reader}, range: Stretch): Stretch {
		const {file} = log;
		const [start, end] = range;
		let found: Stretch | undefined;
		for (let offset = start; offset < end; offset += READ_SIZE) {
			const wanted = Math.min(this.#buffer.length, end - offset);
			const bytes = this.#buffer.subarray(0, wanted);
			// What cannot be read is left to the scan, which reports it.
			const first = file.read(bytes, offset) < wanted || hidesWords(bytes) ? 0 : this.#firstWord(bytes);
			if (first >= 0) {
				found = [found?.[0] ?? offset + first, offset + wanted];
			}
		}

		return found ? widenToRecords(log, found, range) : [start, start];
	}

	#firstWord(bytes: Buffer): number {
		const places = this.#finders.map(find => find(bytes, 0, bytes.length)).filter(place => place >= 0);
		return places.length > 0 ? Math.min(...places) : -1;
	}
}

function hidesWords(bytes: Buffer): boolean {
	if (bytes.includes(ESCAPE)) {
		return true;
	}

	const firstEscape = bytes.includes(BACKSLASH) ? findUnicodeEscape(bytes, 0, bytes.length) : -1;
	for (let at = firstEscape; at >= 0; at = findUnicodeEscape(bytes, at + 4, bytes.length)) {
		if (hiddenCharacter.test(bytes.toString('latin1', at, at + 6))) {
			return true;
		}
	}

	return false;
}
