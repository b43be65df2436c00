import {CHARACTER, CHARACTER_CLASS, MATCH, type RegexProgram, successorsOf, takesCharacter} from './program.ts';

// Each literal takes a pass over the bytes.
const MOST_LITERALS = 8;
const SHORTEST_LITERAL = 2;
const LONGEST_LITERAL = 32;

/**
 * Texts in ASCII, one of which is in every match of the regex if case is ignored: `timeout` and `refused` for
 * `(timeout|refused) after \d+`. They are as long as can be. Undefined where there are no such texts.
 */
export function requiredLiterals(program: RegexProgram): string[] | undefined {
	const literals = program.inst.map((_, place) => literalFrom(program, place));
	const lengths = new Set(literals.map(({length}) => length).filter(length => length >= SHORTEST_LITERAL));
	for (const length of [...lengths].sort((a, b) => b - a)) {
		const found = firstOnEveryPath(program, place => literals[place]!.length >= length);
		if (found && found.length <= MOST_LITERALS) {
			return [...new Set(found.map(place => literals[place]!))];
		}
	}

	return undefined;
}

/** The characters that have to follow one another from this instruction on. */
function literalFrom({inst}: RegexProgram, from: number): string {
	let text = '';
	let step = inst[from]!;
	// The bound on steps also ends a loop that takes no character.
	for (let steps = 0; steps < LONGEST_LITERAL * 2 && text.length < LONGEST_LITERAL; steps++) {
		const isOneCharacter = (step.op === CHARACTER || step.op === CHARACTER_CLASS) && step.runes.length === 1;
		if (isOneCharacter && step.runes[0]! >= 32 && step.runes[0]! < 127) {
			text += String.fromCharCode(step.runes[0]!).toLowerCase();
		} else if (takesCharacter(step) || successorsOf(step).length !== 1) {
			break;
		}

		step = inst[step.out]!;
	}

	return text;
}

/** The first instruction that passes the test on each path to a match. Undefined if some path has none. */
function firstOnEveryPath({inst, start}: RegexProgram, test: (place: number) => boolean): number[] | undefined {
	const found: number[] = [];
	const reached = new Set([start]);
	for (const place of reached) {
		if (inst[place]!.op === MATCH) {
			return undefined;
		}

		if (test(place)) {
			found.push(place);
			continue;
		}

		for (const next of successorsOf(inst[place]!)) {
			reached.add(next);
		}
	}

	return found;
}
