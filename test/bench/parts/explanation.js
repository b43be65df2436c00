import {race} from './batch.js';
import {atMost, dropLog, logOf, MILLION, megabytes, reportOf, seconds, under} from './rows.js';
import {logvisor} from './setup.js';

const MOST_MEGABYTES = 200;

export async function explain() {
	const [small, report] = await race(3, explanationOf(MILLION), reportOf('incident', MILLION));
	atMost('`explain`, 1,000,000 JSON lines, against a plain `report`', 5, small.seconds, report.seconds, seconds);
	under('the same: memory', MOST_MEGABYTES, small.peak, megabytes);

	const [large] = await race(1, explanationOf(10 * MILLION));
	atMost('`explain`, 10,000,000 lines against 1,000,000: time', 10, large.seconds, small.seconds, seconds);
	under('the same: memory', MOST_MEGABYTES, large.peak, megabytes);
	dropLog('incident', 10 * MILLION);
}

/** The time counts only if it finds the failing host. */
function explanationOf(lines) {
	return {
		command: [...logvisor, 'explain', '--json', logOf('incident', lines)],
		check: output => JSON.parse(output).findings[0]?.causes[0]?.where.host === 'web2',
	};
}
