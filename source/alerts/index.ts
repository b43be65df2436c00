import type {Engine} from '../engine/engine.ts';
import {cleanLine} from '../support/clean.ts';
import {Alerting, type AlertStatus, TICK_MS} from './alerting.ts';
import type {AlertSettings} from './settings.ts';

export type {AlertStatus};

export type RunningAlerts = {status(): AlertStatus; stop(deadlineMs: number): Promise<void>};

type Options = {readonly config: AlertSettings; readonly engine: Engine; bell(): void};

/** Runs the configuration's rules and reports on an engine, and keeps no state. Call it before `engine.run`. */
export function startAlerting({config, engine, bell}: Options): RunningAlerts {
	const alerting = new Alerting(config, {
		timeZone: engine.options.reader.timeZone,
		backlogDone: () => engine.backlogDone,
		notice: text => engine.notice(cleanLine(text)),
		bell,
	});
	const tick = (): void => {
		alerting.tick();
		alerting.outbox.release();
	};
	const timer = setInterval(tick, TICK_MS).unref();
	engine.onSettled(batch => {
		alerting.add(batch);
		// Records that keep coming stand in for the timer, since waking up costs more than a tick.
		if (batch.live) {
			tick();
			timer.refresh();
		}
	});

	return {
		status: () => alerting.status(),
		stop(deadlineMs): Promise<void> {
			clearInterval(timer);
			alerting.rules.flush();
			return alerting.outbox.stop(deadlineMs);
		},
	};
}
