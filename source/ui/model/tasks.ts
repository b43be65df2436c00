import {sleep} from '../../support/backoff.ts';

/** A piece of background work that the user can see and stop. */
export type BackgroundTask = {
	/** What is being done. The work may reword it as it goes on. */
	label: string;
	/** From 0 to 1, where the work can tell. */
	progress: number | undefined;
	readonly signal: AbortSignal;
	cancel(): void;
};

const POLL_MS = 25;

export class Tasks {
	readonly #running = new Set<BackgroundTask>();

	/** The newest that is still running and has not been cancelled. */
	get current(): BackgroundTask | undefined {
		return [...this.#running].findLast(({signal}) => !signal.aborted);
	}

	get idle(): boolean {
		return this.#running.size === 0;
	}

	/** `onEnd` gets the error of work that failed without having been cancelled. */
	start(label: string, work: (task: BackgroundTask) => Promise<void>, onEnd: (error: unknown) => void): BackgroundTask {
		const controller = new AbortController();
		const task: BackgroundTask = {
			label,
			progress: undefined,
			signal: controller.signal,
			cancel: () => controller.abort(),
		};
		const end = (error?: unknown): void => {
			this.#running.delete(task);
			onEnd(task.signal.aborted ? undefined : error);
		};

		this.#running.add(task);
		work(task).then(() => end(), end);
		return task;
	}
}

/** Polls until the condition holds. Rejects if the task is cancelled first. */
export async function waitUntil(isMet: () => boolean, signal: AbortSignal): Promise<void> {
	while (!isMet()) {
		signal.throwIfAborted();
		await sleep(POLL_MS);
	}
}
