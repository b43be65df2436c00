const SLICE_MS = 5;
const TURN_MS = 3;
const waiting: (() => void)[] = [];
let scheduled = false;
let givesWay = false;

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

/** Works through a set in turns. `take` must remove each item from it. Items that are added meanwhile are taken too. */
export async function drainInTurns<Item>(items: ReadonlySet<Item>, take: (item: Item) => void): Promise<void> {
	// A set's iterator also meets what is added later, so it lasts as long as the set has items.
	const queue = items.values();
	const turn = (): void => {
		const deadline = performance.now() + TURN_MS;
		while (items.size > 0 && performance.now() < deadline) {
			take(queue.next().value!);
		}
	};

	// The first turn is taken at once, so that a small log is done before the next key.
	turn();
	while (items.size > 0) {
		await inTurn(turn);
	}
}

/** Lets an immediate that has just been set, such as the frame for a key, run before the work that is waiting. */
export function giveWay(): void {
	givesWay = scheduled;
}

function schedule(): void {
	if (!scheduled && waiting.length > 0) {
		scheduled = true;
		setImmediate(runSlice);
	}
}

function runSlice(): void {
	if (givesWay) {
		givesWay = false;
		setImmediate(runSlice);
		return;
	}

	const deadline = performance.now() + SLICE_MS;
	do {
		waiting.shift()!();
	} while (waiting.length > 0 && performance.now() < deadline);

	scheduled = false;
	schedule();
}
