// GNU screen keeps this much of a control string, and prints the rest. Old versions keep no more than 256 bytes.
const SCREEN_STRING_LIMIT = 240;

/** The sequence that puts text on the clipboard of the machine the user sits at. */
export function copySequence(text: string, environment = process.env): string {
	const sequence = `\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`;
	const mayBeScreen = environment.TMUX === undefined && (environment.TERM ?? '').startsWith('screen');
	if (!mayBeScreen && environment.STY === undefined) {
		return sequence;
	}

	// Screen hands each DCS string to the outer terminal as it is.
	let passed = '';
	for (let at = 0; at < sequence.length; at += SCREEN_STRING_LIMIT) {
		passed += `\x1bP${sequence.slice(at, at + SCREEN_STRING_LIMIT)}\x1b\\`;
	}

	// Behind SSH, TERM=screen can also be tmux, which takes only the plain form.
	return sequence.length <= SCREEN_STRING_LIMIT ? passed + sequence : passed;
}
