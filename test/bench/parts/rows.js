import fs from 'node:fs';
import {writeLog} from './data.js';
import {directory, logvisor, printRow} from './setup.js';

export const MILLION = 1_000_000;
export const seconds = value => `${value.toFixed(2)} s`;
export const ms = value => `${Math.round(value)} ms`;
export const megabytes = value => `${Math.round(value)} MB`;
export const times = value => `${value.toFixed(2)}x`;

/** With this, the large logs are kept for the next run. */
const keptIn = process.env.BENCH_DATA;

/** A log's path. It is written on first use. */
export function logOf(layout, lines = MILLION) {
	const file = `${keptIn ?? directory}/${layout}-${lines}.log`;
	return fs.existsSync(file) ? file : writeLog(file, layout, lines);
}

/** Frees the space of a log that no later part needs. */
export function dropLog(layout, lines) {
	if (!keptIn) {
		fs.rmSync(logOf(layout, lines));
	}
}

/** A `report`, as an entrant of `race`. */
export function reportOf(layout, lines = MILLION, ...flags) {
	return {
		command: [...logvisor, 'report', '--json', ...flags, logOf(layout, lines)],
		check: output => JSON.parse(output).read === lines,
	};
}

/** A row whose target is that ours is at most `most` times theirs. */
export function atMost(work, most, ours, theirs, format) {
	printRow(ours <= most * theirs, work, format(ours), format(theirs), times(ours / theirs), `at most ${most}x`);
}

/** A row whose target is that ours stays under a limit. */
export function under(work, limit, ours, format) {
	printRow(ours < limit, work, format(ours), '', '', `under ${format(limit)}`);
}
