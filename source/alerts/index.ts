import type {Config} from '../config/load.ts';
import type {Engine} from '../engine/engine.ts';

/** Times are milliseconds since the epoch. Texts are one line, and safe to show. */
export type AlertStatus = {
	readonly firing: readonly {rule: string; text: string; since: number; count: number}[];
	readonly failures: readonly {subscriber: string; cause: string; time: number; queued: number; dropped: number}[];
	readonly recent: readonly {time: number; rule: string; text: string}[];
};

export type RunningAlerts = {status(): AlertStatus; stop(deadlineMs: number): Promise<void>};

/** Runs the configuration's rules and reports on an engine, for the monitor. Call it before `engine.run`. */
export function startAlerting({engine}: {config: Config; engine: Engine; bell: () => void}): RunningAlerts {
	engine.notice('alerts are not implemented yet');
	return {status: () => ({firing: [], failures: [], recent: []}), stop: async () => undefined};
}
