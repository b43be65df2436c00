// usage: build.js [--development] [--watch] [--executable] [--out DIRECTORY]
import {rmSync} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {parseArgs} from 'node:util';
import {buildForDevelopment} from './build-development.js';
import {buildForRelease} from './build-release.js';

const {values} = parseArgs({
	options: {
		development: {type: 'boolean', default: false},
		watch: {type: 'boolean', default: false},
		executable: {type: 'boolean', default: false},
		out: {type: 'string', default: 'dist'},
	},
});

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// Chunks are named by their content, so old ones would pile up.
rmSync(`${values.out}/chunks`, {recursive: true, force: true});
if (values.development || values.watch) {
	await buildForDevelopment(values.out, values.watch);
} else {
	await buildForRelease(values.out, values.executable);
}
