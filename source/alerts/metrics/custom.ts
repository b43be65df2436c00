import {Counter, Histogram} from 'prom-client';
import {amountsOf, statedUnit} from '../../query/amounts.ts';
import {compileQuery, type Query} from '../../query/index.ts';
import {quantitiesOf} from '../../query/units.ts';
import type {Batch} from '../../records/batch.ts';
import {MOST_REPEATS, occurrencesOf} from '../rules/occurrences.ts';
import {BoundedLabels, type Labels, labelValue} from './labels.ts';
import {baseUnit, type MetricSettings} from './schema.ts';

/** A counter or a histogram from the configuration. */
export class CustomMetric {
	readonly settings: MetricSettings;
	readonly metric: Counter | Histogram;
	readonly #query: Query;
	readonly #labels: BoundedLabels;

	constructor(settings: MetricSettings) {
		const {name, when, labels, buckets, value, limit} = settings;
		const records = when ? `records that match ${when}` : 'all records';
		const help = labelValue(settings.help ?? (value ? `The ${value} of ${records}.` : `The count of ${records}.`));
		const options = {name, help, labelNames: labels, registers: []};
		this.settings = settings;
		this.metric = buckets ? new Histogram({...options, buckets}) : new Counter(options);
		this.#query = compileQuery(when);
		this.#labels = new BoundedLabels(labels, limit);
	}

	/** Returns how many of the records lay past the limit of label sets. */
	add(all: Batch): number {
		const batch = all.where(this.#query.select(all));
		if (batch.count === 0) {
			return 0;
		}

		const values = this.#valuesOf(batch);
		const columns = this.settings.by.map(field => batch.column(field));
		let overflow = 0;
		for (let row = 0; row < batch.count; row++) {
			if (!values || Number.isFinite(values[row])) {
				const labels = this.#labels.get(columns.map(column => column.text(row) ?? ''));
				const count = occurrencesOf(batch, row);
				overflow += labels === this.#labels.overflow ? count : 0;
				this.#count(labels, count, values?.[row]);
			}
		}

		return overflow;
	}

	#count(labels: Labels, count: number, value: number | undefined): void {
		if (this.metric instanceof Counter) {
			this.metric.inc(labels, count);
			return;
		}

		for (let added = 0; added < Math.min(count, MOST_REPEATS); added++) {
			this.metric.observe(labels, value!);
		}
	}

	/** In the unit that the buckets or the metric's name state, and otherwise in seconds for spans and in bytes for sizes. */
	#valuesOf(batch: Batch): Float64Array | undefined {
		const {value: field} = this.settings;
		if (field === undefined) {
			return undefined;
		}

		const ofField = statedUnit(batch, field);
		const unit = this.settings.unit ?? (ofField && baseUnit(ofField.kind));
		if (unit) {
			return amountsOf(batch, field, unit.kind).map(amount => amount / unit.value);
		}

		const {kinds, values} = quantitiesOf(batch.column(field));
		return values.subarray(0, batch.count).map((value, row) => value / baseUnit(kinds[row]!).value);
	}
}
