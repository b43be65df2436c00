import type {MetricSettings} from './metrics/schema.ts';
import type {ReportSettings} from './report.ts';
import type {RuleSettings} from './rules/kind.ts';
import type {Subscriber} from './subscribers/kind.ts';

/** The sections of the configuration that alerting reads. */
export type AlertSettings = {
	readonly subscribers: Readonly<Record<string, Subscriber>>;
	readonly alerts: readonly RuleSettings[];
	readonly reports: readonly ReportSettings[];
	readonly metrics?: readonly MetricSettings[] | undefined;
};
