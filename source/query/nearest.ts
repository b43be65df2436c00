import {wordsOf} from './units.ts';

/** The name that was most likely meant, if any is close: by its spelling, or as a part of a longer one. */
export function nearestName(name: string, names: Iterable<string>): string | undefined {
	let best: {readonly name: string; readonly distance: number} | undefined;
	for (const other of names) {
		const distance = distanceOf(name, other);
		if (other !== name && distance < (best?.distance ?? Number.POSITIVE_INFINITY)) {
			best = {name: other, distance};
		}
	}

	return best?.name;
}

/** Infinite for names that are not alike. */
function distanceOf(name: string, other: string): number {
	const words = wordsOf(name);
	const otherWords = wordsOf(other);
	const [text, otherText] = [words.join(''), otherWords.join('')];
	const lengthGap = Math.abs(text.length - otherText.length);
	const mostEdits = Math.max(1, Math.floor(text.length / 3));
	const edits = lengthGap <= mostEdits ? editDistance(text, otherText) : Number.POSITIVE_INFINITY;
	if (edits <= mostEdits && edits < text.length) {
		return edits;
	}

	// `status` for `http.status`, `hostname` for `host`, `stauts` for `http.status`.
	const isPart = Math.min(text.length, otherText.length) >= 3 && (otherText.includes(text) || text.includes(otherText));
	const isLikeWord = text.length >= 4 && otherWords.some(word => editDistance(text, word) <= 1);
	return isPart || isLikeWord ? 1.5 + lengthGap / 10 : Number.POSITIVE_INFINITY;
}

/** How many letters must be added, dropped, changed or swapped with the next. */
function editDistance(a: string, b: string): number {
	const rows = [Array.from({length: b.length + 1}, (_, index) => index)];
	for (let i = 1; i <= a.length; i++) {
		const above = rows[i - 1]!;
		const row = [i];
		for (let j = 1; j <= b.length; j++) {
			const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
			const changed = isSwap ? rows[i - 2]![j - 2]! + 1 : above[j - 1]! + Number(a[i - 1] !== b[j - 1]);
			row.push(Math.min(changed, above[j]! + 1, row[j - 1]! + 1));
		}

		rows.push(row);
	}

	return rows[a.length]![b.length]!;
}
