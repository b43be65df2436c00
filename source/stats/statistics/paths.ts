import {countRequests} from '../../query/derived/route.ts';
import {columnOf} from '../../query/values.ts';
import type {Batch} from '../../records/batch.ts';
import {TopField} from './top-field.ts';

/** The paths of web requests, as they were written. */
export class TopPaths extends TopField {
	protected count(batch: Batch, weight: number): void {
		const count = countRequests(batch);
		if (count > 0) {
			this.#countRequests(count === batch.count ? batch : batch.where(batch.rows.status), weight);
		}
	}

	#countRequests(batch: Batch, weight: number): void {
		const {pathStart, pathEnd} = batch.rows;
		this.values.add(batch.bytes, pathStart, pathEnd, batch.count, weight);
		for (let row = 0; row < batch.count; row++) {
			if (pathStart[row]! < 0) {
				this.values.addText(batch.record(row).fields.path ?? '', weight);
			}
		}
	}
}

/** Paths with their ids folded, so that `/api/orders/<*>` is one row and not a thousand. */
export class TopRoutes extends TopField {
	protected count(batch: Batch, weight: number): void {
		const {bytes, start, end} = columnOf(batch, '@route');
		this.values.add(bytes, start, end, batch.count, weight);
	}
}
