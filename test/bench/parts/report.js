import {race} from './batch.js';
import {atMost, logOf, MILLION, megabytes, reportOf, seconds, times} from './rows.js';
import {openCounted} from './screen.js';
import {printRow, quantile} from './setup.js';

// Each takes about half a second, which one noisy moment can make half as long again.
const SHORT_ROUNDS = 11;

export async function report() {
	for (const [layout, name, least] of [
		['access', 'Apache access', 2],
		['error', 'Apache error', 1.5],
		['log4j', 'log4j', 1.5],
		['syslog', 'syslog'],
		['json', 'JSON', 3],
	]) {
		const peer = layout === 'json' ? ['jq', '-r', '.level'] : ['lnav', '-n', '-q'];
		const [ours, theirs] = await race(layout === 'json' || layout === 'syslog' ? 5 : SHORT_ROUNDS, reportOf(layout), {
			command: [...peer, logOf(layout)],
			discard: true,
		});
		const ratio = theirs.seconds / ours.seconds;
		const work = `\`report --json\`, 1,000,000 ${name} lines, against \`${peer.join(' ')}\``;
		printRow(
			least === undefined || ratio >= least,
			work,
			seconds(ours.seconds),
			seconds(theirs.seconds),
			`${times(ratio)} as fast`,
			least === undefined ? 'none' : `at least ${least}x`,
		);
	}

	const grep = {command: ['grep', '-c', 'Upstream', logOf('error')]};
	const [filtered, grepped] = await race(SHORT_ROUNDS, reportOf('error', MILLION, '--filter', 'Upstream'), grep);
	atMost(
		'`report --filter` of text, 1,000,000 lines, against `grep -c`',
		5,
		filtered.seconds,
		grepped.seconds,
		seconds,
	);

	const session = await openCounted(logOf('error'));
	const onScreen = [];
	for (let round = 0; round < 5; round++) {
		onScreen.push((await session.press('fUpstream\r', /FILTER.*Esc clears/)) / 1000);
		await session.press('\x1b', /^(?![\s\S]*FILTER)/);
	}

	await session.quit();
	atMost('the same filter on screen', 5, quantile(onScreen), grepped.seconds, seconds);

	const [small, large] = await race(3, reportOf('access'), reportOf('access', 10 * MILLION));
	atMost('`report`, 10,000,000 lines against 1,000,000: time', 11, large.seconds, small.seconds, seconds);
	atMost('the same: memory', 1.25, large.peak, small.peak, megabytes);
}
