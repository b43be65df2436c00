type Parsed = {readonly literals: readonly string[]; readonly end: number};

// One piece of a pattern: an escape, a class, the opening of a group, or one character.
const atom =
	/\\[pPx]\{[^}]*}|\\x..|\\[pP].|\\0\d*|\\.|\[\^?]?(?:\[:\w+:]|\\.|[^\]])*]|\((?:\?(?:P?<\w+>|<?[:=!]))?|./sy;
const quantifier = /(?:[?*+]|\{\d+(?:,\d*)?})\??/y;
const plainCharacter = /^(?:\\[^\w\x7f-\uffff]|[^.^$[(\\\x7f-\uffff])$/;

/**
 * Texts of which every match of a pattern holds at least one, as long as can be found. A line that holds none need not
 * be matched. Empty where the pattern promises none.
 */
export function requiredLiterals(pattern: string): readonly string[] {
	// Flags such as `(?i)` and quoting with `\Q` change what a letter means.
	return /\(\?[a-zU-]|\\Q/.test(pattern) ? [] : readAlternatives(pattern, 0).literals;
}

function readAlternatives(pattern: string, start: number): Parsed {
	const branches = [readSequence(pattern, start)];
	while (pattern[branches.at(-1)!.end] === '|') {
		branches.push(readSequence(pattern, branches.at(-1)!.end + 1));
	}

	const eachHasSome = branches.every(({literals}) => literals.length > 0);
	return {literals: eachHasSome ? branches.flatMap(({literals}) => literals) : [], end: branches.at(-1)!.end};
}

function readSequence(pattern: string, start: number): Parsed {
	const choices: (readonly string[])[] = [];
	let run = '';
	let at = start;
	while (at < pattern.length && pattern[at] !== '|' && pattern[at] !== ')') {
		const piece = matchAt(atom, pattern, at);
		const group = piece.startsWith('(') ? readAlternatives(pattern, at + piece.length) : undefined;
		at = group === undefined ? at + piece.length : group.end + 1;
		const count = matchAt(quantifier, pattern, at);
		at += count.length;
		if (count === '' && plainCharacter.test(piece)) {
			run += piece.at(-1);
			continue;
		}

		choices.push([run]);
		run = '';
		if (group !== undefined && count === '' && !/[=!]$/.test(piece)) {
			choices.push(group.literals);
		}
	}

	const best = choices.reduce((a, b) => (shortest(b) > shortest(a) ? b : a), [run]);
	return {literals: shortest(best) > 0 ? best : [], end: at};
}

function matchAt(regex: RegExp, text: string, at: number): string {
	regex.lastIndex = at;
	return regex.exec(text)?.[0] ?? '';
}

function shortest(literals: readonly string[]): number {
	return literals.length === 0 ? 0 : Math.min(...literals.map(text => text.length));
}
