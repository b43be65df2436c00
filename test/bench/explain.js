// usage: explain.js [FIRST_SEED [SEEDS]]   The share of planted incidents that `explain` gets right. See docs/explain.md.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import {tmpdir} from 'node:os';
import {fileURLToPath} from 'node:url';
import {faultOf, incidentLog, layouts, stories} from './parts/incidents.js';

const TARGET = 0.95;
const [firstSeed = 2000, seeds = 16] = process.argv.slice(2).map(Number);
const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const directory = fs.mkdtempSync(`${tmpdir()}/logvisor-bench-`);
const log = `${directory}/app.log`;
let [right, total, extra] = [0, 0, 0];
for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
	const layout = Object.keys(layouts)[seed % Object.keys(layouts).length];
	for (const story of Object.keys(stories)) {
		const {text, truth} = incidentLog({story, layout, seed});
		fs.writeFileSync(log, text);
		const {findings} = JSON.parse(execFileSync(process.execPath, [cli, 'explain', '--json', '--tz', 'UTC', log]));
		const fault = faultOf(findings, truth);
		total++;
		right += fault ? 0 : 1;
		extra += findings.length > 1 ? 1 : 0;
		if (fault || findings.length > 1) {
			console.log(`${story}, ${layout}, seed ${seed}: ${fault ?? `right, and also "${findings[1].text}"`}`);
		}
	}
}

fs.rmSync(directory, {recursive: true});
console.log(
	`${right} of ${total} right (${((100 * right) / total).toFixed(1)}%; target 95%); ${extra} with a second finding`,
);
process.exitCode = right / total >= TARGET ? 0 : 1;
