const SLICE_MS = 5;
const waiting: (() => void)[] = [];
let scheduled = false;

/**
 * Runs a short piece of work in its turn. Callers await one piece before offering the next, so a flood gets no more
 * turns than a trickle, and keys and timers are served every few milliseconds.
 */
export function inTurn<Result>(work: () => Result): Promise<Result> {
	return new Promise((resolve, reject) => {
		waiting.push(() => {
			try {
				resolve(work());
			} catch (error) {
				reject(error);
			}
		});
		schedule();
	});
}

function schedule(): void {
	if (!scheduled && waiting.length > 0) {
		scheduled = true;
		setImmediate(runSlice);
	}
}

function runSlice(): void {
	const deadline = performance.now() + SLICE_MS;
	do {
		waiting.shift()!();
	} while (waiting.length > 0 && performance.now() < deadline);

	scheduled = false;
	schedule();
}
