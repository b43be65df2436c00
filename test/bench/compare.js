// Measures logvisor beside its peers, in one run. Name parts to run only those. See docs/performance.md.
import {spawnSync} from 'node:child_process';
import {explain} from './parts/explanation.js';
import {fields, fieldsOnScreen, layouts} from './parts/fields.js';
import {print, search} from './parts/print.js';
import {report} from './parts/report.js';
import {keys, live, start} from './parts/screen.js';
import {printHeading} from './parts/setup.js';

/** Each part, and the programs that it needs. */
const parts = {
	report: [report, 'lnav', 'jq'],
	start: [start, 'lnav'],
	live: [live, 'lnav'],
	keys: [keys],
	fields: [fields],
	layouts: [layouts],
	screen: [fieldsOnScreen],
	search: [search, 'rg'],
	print: [print, 'jq'],
	explain: [explain],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
const unknown = names.find(name => !Object.hasOwn(parts, name));
if (unknown) {
	console.error(`There is no part "${unknown}"; use ${Object.keys(parts).join(', ')}`);
	process.exit(2);
}

const peers = [...new Set(names.flatMap(name => parts[name].slice(1)))];
console.log(peers.map(versionOf).join(', '));
printHeading('Work', 'logvisor', 'Against', 'Ratio', 'Target');
for (const name of names) {
	await parts[name][0]();
}

process.exit();

function versionOf(program) {
	const {error, stdout} = spawnSync(program, [program === 'lnav' ? '-V' : '--version'], {encoding: 'utf8'});
	if (error) {
		console.error(`The benchmark needs ${program}: apt-get install lnav jq ripgrep`);
		process.exit(1);
	}

	return stdout.split('\n')[0];
}
