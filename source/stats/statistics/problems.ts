import type {Batch} from '../../records/batch.ts';
import {ERROR, WARN} from '../../records/levels.ts';
import {Rows} from '../../records/rows.ts';
import {mayHaveClients, TopClients} from './clients.ts';
import {TopRoutes} from './paths.ts';

const pickedRows = new Rows();

/** The clients of warnings and errors, among which an attacker stands out however busy the other clients are. */
export class ProblemClients extends TopClients {
	protected override count(batch: Batch, weight: number): void {
		const problems = mayHaveClients(batch) && atLeast(WARN, batch);
		if (problems) {
			super.count(problems, weight);
		}
	}
}

/** The routes of errors. */
export class FailingRoutes extends TopRoutes {
	protected override count(batch: Batch, weight: number): void {
		const errors = this.hints.mayHave(batch) && atLeast(ERROR, batch);
		if (errors) {
			super.count(errors, weight);
		}
	}
}

/** The rows of this level or a more severe one, if there are any. They are valid until the next call. */
function atLeast(level: number, batch: Batch): Batch | undefined {
	const mask = new Uint8Array(batch.count);
	const levels = batch.rows.level;
	for (let row = 0; row < batch.count; row++) {
		mask[row] = +(levels[row]! <= level);
	}

	return mask.includes(1) ? batch.where(mask, pickedRows) : undefined;
}
