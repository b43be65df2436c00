import {NONE} from '../../records/levels.ts';
import {LEVEL_BITS} from '../level-words.ts';
import {Parts} from './parts.ts';
import {HeaderToken, TOUCHING} from './tokens.ts';

/** What a judgement of a word gives when it is no level. */
export const NO_LEVEL = -1;
/** A bit beside a level: a surer level later in the header replaces this one. */
export const TENTATIVE = 64;
/** A bit beside a level: it counts only in a line that has a time too. */
export const NEEDS_TIME = 128;

/** What is known of a line's header while its tokens are walked. The time and the level are its anchors. */
export class Header {
	readonly parts = new Parts();
	readonly token = new HeaderToken();
	timed = false;
	time = Number.NaN;
	zoned = false;
	/** Whether a fuller time, later in the line, would be the better one. */
	weakTime = false;
	/** Whether something stands before the time. */
	lateTime = false;
	level = NONE;
	levelFlags = 0;
	messageStart = 0;
	messageEnd = 0;
	/** Where the last time or level ends inside the bracket just read. */
	anchorEnd = 0;

	/** Words of plain letters since the last part that was kept. Each makes a level less likely. */
	words = 0;
	/** Whether the first of them has a capital, as the first of a sentence does. */
	sentence = false;
	/** Names and paths since the last part that was kept. */
	names = 0;
	pathPending = false;
	gapBefore = TOUCHING;
	/** The gap after the last anchor, which shows how the line sets its columns apart. */
	style = TOUCHING;
	/** How many parts have been kept since that anchor. */
	tailLength = 0;
	/** Whether more parts may be kept without an anchor after them. */
	open = true;
	/** The styles in which a doubtful level stood, for `LevelStyleCounter`. */
	doubts = 0;

	get wantsLevel(): boolean {
		return this.level === NONE || (this.levelFlags & TENTATIVE) !== 0;
	}

	/** Whether the token just read could belong to the tail. The last of a line never does. */
	get inTail(): boolean {
		return this.open && (this.timed || this.level !== NONE) && this.token.next < this.messageEnd;
	}

	clear(start: number, end: number): void {
		this.parts.clear();
		this.token.separator = 0;
		this.timed = false;
		this.weakTime = false;
		this.level = NONE;
		this.messageStart = start;
		this.messageEnd = end;
		this.words = 0;
		this.names = 0;
		this.pathPending = false;
		this.gapBefore = TOUCHING;
		this.open = true;
		this.doubts = 0;
	}

	/** `found` is a level with its bits, or `NO_LEVEL`. False when it is not taken. */
	takeLevel(found: number): boolean {
		if (found < 0 || (this.level !== NONE && (found & TENTATIVE) !== 0)) {
			return false;
		}

		this.level = found & LEVEL_BITS;
		this.levelFlags = found;
		return true;
	}

	/** All that stands before an anchor is header too. */
	keepAnchor(kind: number, start: number, end: number): void {
		this.parts.add(kind, start, end, this.token.mark);
		this.#keep();
		this.style = this.token.gap;
		this.tailLength = 0;
		this.open = true;
	}

	keepTail(closes: boolean): void {
		this.#keep();
		this.tailLength++;
		this.open = !closes;
	}

	#keep(): void {
		this.parts.keep();
		this.messageStart = this.token.next;
		this.words = 0;
		this.names = 0;
		this.pathPending = false;
	}
}
