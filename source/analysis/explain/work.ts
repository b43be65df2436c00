import {inTurn} from '../../support/turns.ts';

/** A long computation that yields wherever it can pause. */
export type Work<Result> = Generator<void, Result>;

export function finishNow<Result>(work: Work<Result>): Result {
	for (;;) {
		const step = work.next();
		if (step.done) {
			return step.value;
		}
	}
}

/** Takes turns with reading and the keyboard. It rejects when the signal is aborted. */
export async function finishInTurns<Result>(work: Work<Result>, signal?: AbortSignal): Promise<Result> {
	for (;;) {
		signal?.throwIfAborted();
		const step = await inTurn(() => work.next());
		if (step.done) {
			return step.value;
		}
	}
}
