import type {Engine} from '../engine/engine.ts';
import type {Batch} from '../records/batch.ts';
import {Alerting, type AlertingOptions, TICK_MS} from './alerting.ts';
import type {AlertSettings} from './settings.ts';

export type RunnerOptions = Omit<AlertingOptions, 'timeZone' | 'backlogDone' | 'sources'> & {
	/** Sees each batch first, and gives the part that the rules are to judge. */
	select?(batch: Batch): Batch;
	onTick?(): void;
	/** Called at each tick, between making messages and sending them, and never in the middle of a batch. */
	beforeSending?(): void;
};

/** Runs a configuration's rules and reports on an engine, for the monitor and for `watch`. */
export class AlertRunner {
	readonly alerting: Alerting;
	readonly #options: RunnerOptions;
	#timer: NodeJS.Timeout | undefined;

	constructor(settings: AlertSettings, engine: Engine, options: RunnerOptions) {
		this.#options = options;
		this.alerting = new Alerting(settings, {
			...options,
			timeZone: engine.options.reader.timeZone,
			backlogDone: () => engine.backlogDone,
			sources: () => engine.channels,
		});
		engine.onSettled(batch => this.#add(batch));
	}

	/** Call it just before `engine.run`. */
	start(): void {
		this.#timer = setInterval(() => this.#tick(), TICK_MS);
	}

	/** Makes the messages that were still waiting for more records, and delivers what it can within the deadline. */
	async stop(deadlineMs: number): Promise<void> {
		clearInterval(this.#timer);
		this.alerting.flush();
		this.#options.beforeSending?.();
		await this.alerting.outbox.stop(deadlineMs);
	}

	#add(batch: Batch): void {
		const {select, beforeSending} = this.#options;
		this.alerting.add(select?.(batch) ?? batch);
		// Records that keep coming stand in for the timer, since waking up costs more than a tick.
		if (batch.live && !beforeSending) {
			this.#tick();
			this.#timer?.refresh();
		}
	}

	#tick(): void {
		this.alerting.tick();
		this.#options.onTick?.();
		if (!this.alerting.holdsRecords) {
			this.#options.beforeSending?.();
			this.alerting.outbox.release();
		}
	}
}
