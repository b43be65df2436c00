import type {ClockText} from '../../support/clock-text.ts';
import type {Observations} from './collect/job.ts';
import type {TemplateHistory} from './collect/templates.ts';
import {type Dataset, datasetOf} from './dataset.ts';
import {clumpingOf} from './detect/clumping.ts';
import {type Course, courseOf} from './detect/grid.ts';
import {Phrases} from './phrases.ts';
import type {Work} from './work.ts';

/** A log, ready to be looked into. */
export type Scene = {
	readonly data: Dataset;
	readonly course: Course;
	readonly histories: readonly TemplateHistory[];
	readonly phrases: Phrases;
};

/** It uses up the observations. `until` is the present, for a log that is still being written. */
export function* sceneOf(
	{sample, totals, templates, focus}: Observations,
	clock: ClockText,
	until?: number,
): Work<Scene> {
	const course = courseOf(totals.steps, totals.width, until);
	const data = yield* datasetOf(sample.records, focus ? undefined : clumpingOf(course));
	return {data, course, histories: [...templates.byKey.values()], phrases: new Phrases(clock, course.grid.span, data)};
}
