import {hasText, skipLetters} from '../bytes.ts';
import {WordTable} from '../word-table.ts';

/** Goes on from a word before it, which therefore is no level: "error in", "alert sent". */
const CONTINUES = 1;
/** Belongs in a sentence, and so not in a header. */
const STARTS = 2;

const words = new WordTable([
	[
		`in on at of for from to with without while when during about after before by as and or but is are was were has have
		had am will would occurred sent found seen code codes count rate message messages response reply level levels mode
		state status id number log logs page section exception error`,
		CONTINUES,
	],
	[
		`the a an this that it we no not cannot can could got get set saw done sending using unable new an all some retry
		returns return says shows last`,
		STARTS,
	],
]);

/** Whether a word of letters shows that the message has begun. */
export function isProse(bytes: Buffer, start: number, end: number): boolean {
	return words.find(bytes, start, end) >= 0 || (end - start > 4 && hasText(bytes, end - 2, 'ed'));
}

/** Whether the word at `start` reads as the next of a sentence: "error opening", "error in". */
export function continuesSentence(bytes: Buffer, start: number): boolean {
	const end = skipLetters(bytes, start);
	return followsNoun(bytes, start) || (bytes[start]! >= 97 && end - start > 4 && hasText(bytes, end - 3, 'ing'));
}

/** Whether the word at `start` makes a noun of the one before it: "error count", "alert raised". */
export function followsNoun(bytes: Buffer, start: number): boolean {
	const end = skipLetters(bytes, start);
	const past = end - start > 4 && hasText(bytes, end - 2, 'ed') && !hasText(bytes, start, 'failed');
	return bytes[start]! >= 97 && (past || words.find(bytes, start, end) === CONTINUES);
}

/** Whether a name is that of an exception, which starts a message however much it looks like a logger's. */
export function namesException(bytes: Buffer, start: number, end: number): boolean {
	return (
		(end - start > 8 && hasText(bytes, end - 9, 'Exception')) || (end - start > 4 && hasText(bytes, end - 5, 'Error'))
	);
}
