import {Counter, Gauge, Registry} from 'prom-client';
import type {Batch} from '../../records/batch.ts';
import type {Alerting} from '../alerting.ts';
import type {DeliveryCounts} from '../delivery/queue.ts';
import {digest} from '../message.ts';
import type {SourceStatus} from '../rules/kind.ts';
import {CustomMetric} from './custom.ts';
import {labelValue} from './labels.ts';
import type {MetricSettings} from './schema.ts';
import {SourceMetrics} from './sources.ts';

/** Everything that `/metrics` serves. Counters start at zero with each run, and count only live records. */
export class Metrics {
	readonly #registry = new Registry();
	readonly #alerting: Alerting;
	readonly #sources: () => readonly SourceStatus[];
	readonly #bySource = new SourceMetrics(this.#registry);
	readonly #matches = this.#counter('rule_matches_total', 'Records that a rule has matched.', 'rule');
	readonly #firing = this.#gauge('rule_firing', '1 while the rule is met, for any value of its per field.', 'rule');
	readonly #deliveries: Readonly<Record<keyof DeliveryCounts, Counter | Gauge>> = {
		delivered: this.#counter('deliveries_total', 'Messages that have reached a recipient.', 'subscriber'),
		failed: this.#counter('deliveries_failed_total', 'Attempts that did not reach a recipient.', 'subscriber'),
		dropped: this.#counter('deliveries_dropped_total', 'Messages that were given up for a recipient.', 'subscriber'),
		queued: this.#gauge('deliveries_queued', 'Messages that wait to be delivered.', 'subscriber'),
	};
	readonly #overflow = this.#counter('label_overflow_total', 'Records past the limit of label sets.', 'metric');
	#custom: CustomMetric[] = [];

	constructor(settings: readonly MetricSettings[], alerting: Alerting, sources: () => readonly SourceStatus[]) {
		this.#alerting = alerting;
		this.#sources = sources;
		alerting.rules.countMatches();
		this.#overflow.inc({metric: 'logvisor_records_total'}, 0);
		this.configure(settings);
	}

	get contentType(): string {
		return this.#registry.contentType;
	}

	/** A metric whose settings stay the same keeps its counts. */
	configure(settings: readonly MetricSettings[]): void {
		const before = new Map(this.#custom.map(custom => [digest(custom.settings), custom]));
		for (const custom of this.#custom) {
			this.#registry.removeSingleMetric(custom.settings.name);
		}

		this.#custom = settings.map(one => before.get(digest(one)) ?? new CustomMetric(one));
		for (const custom of this.#custom) {
			this.#registry.registerMetric(custom.metric);
			this.#overflow.inc({metric: custom.settings.name}, 0);
		}
	}

	add(batch: Batch): void {
		if (!batch.live) {
			return;
		}

		this.#countOverflow('logvisor_records_total', this.#bySource.add(batch));
		for (const custom of this.#custom) {
			this.#countOverflow(custom.settings.name, custom.add(batch));
		}
	}

	/** In Prometheus's text format. */
	render(): Promise<string> {
		const {rules, outbox} = this.#alerting;
		this.#bySource.update(this.#sources());
		for (const metric of [this.#matches, this.#firing, ...Object.values(this.#deliveries)]) {
			metric.reset();
		}

		for (const {name, matches, isFiring} of rules.counts) {
			this.#matches.inc({rule: labelValue(name)}, matches);
			this.#firing.set({rule: labelValue(name)}, Number(isFiring));
		}

		for (const [name, counts] of outbox.counts) {
			for (const [key, count] of Object.entries(counts)) {
				this.#deliveries[key as keyof DeliveryCounts].inc({subscriber: labelValue(name)}, count);
			}
		}

		return this.#registry.metrics();
	}

	#countOverflow(metric: string, records: number): void {
		if (records > 0) {
			this.#overflow.inc({metric}, records);
		}
	}

	#counter(name: string, help: string, label: string): Counter {
		return new Counter({name: `logvisor_${name}`, help, labelNames: [label], registers: [this.#registry]});
	}

	#gauge(name: string, help: string, label: string): Gauge {
		return new Gauge({name: `logvisor_${name}`, help, labelNames: [label], registers: [this.#registry]});
	}
}
