import {type MonitorAlertOptions, MonitorAlerts} from './monitor/index.ts';

export type {AlertStatus} from './alerting.ts';

/** Runs the configuration's rules and reports for the monitor. Call it just before `engine.run`. */
export function startAlerting(options: MonitorAlertOptions): MonitorAlerts {
	return new MonitorAlerts(options);
}
