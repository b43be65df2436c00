// The monitor under 5,000 lines a second, on a terminal that is slow or has stalled. The argument is the stall in seconds.
import fs from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {lineMaker} from './parts/data.js';
import {counted, flood, Session} from './parts/session.js';
import {directory, logvisor, printHeading, printRow} from './parts/setup.js';

const stall = Number(process.argv[2] ?? 60);
const ms = value => `${Math.round(value)} ms`;

async function open(name, answers) {
	const file = `${directory}/${name}-${answers}.log`;
	fs.writeFileSync(file, '');
	const session = new Session([...logvisor, file], {answers});
	await session.until(counted(0));
	return {session, stop: flood(file, 5000, lineMaker('error'))};
}

async function slow() {
	const {session, stop} = await open('slow', true);
	session.speed = 10 * 1024;
	await sleep(30_000);
	const behind = await session.until(counted(stop()));
	printRow(behind < 2500, '10 KB/s for 30 s: the exact count shows after', ms(behind), 'under 2.5 s');
	const quit = await session.quit();
	printRow(quit < 1500, '10 KB/s: `q` ends the process after', ms(quit), 'under 1.5 s');
}

async function stalled(answers) {
	const kind = `stalled ${stall} s, ${answers ? 'replying to' : 'ignoring'} status requests`;
	const [resumed, abandoned] = [await open('resumed', answers), await open('abandoned', answers)];
	resumed.session.pty.pause();
	abandoned.session.pty.pause();
	const before = resumed.session.bytes;
	await sleep(stall * 1000);

	const quit = await abandoned.session.quit();
	abandoned.stop();
	printRow(quit < 1500, `${kind}: \`q\` ends the process after`, ms(quit), 'under 1.5 s');

	const written = resumed.stop();
	resumed.session.pty.resume();
	const behind = await resumed.session.until(counted(written));
	const queued = Math.round((resumed.session.bytes - before) / 1024);
	printRow(behind < 1500, `${kind}: the exact count shows after`, `${ms(behind)}, ${queued} KB`, 'under 1.5 s');
	await resumed.session.quit();
}

printHeading('Terminal', 'Measured', 'Target');
await slow();
await stalled(true);
await stalled(false);
process.exit();
