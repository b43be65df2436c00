import {readFileSync} from 'node:fs';

/** What a dependency does as it loads that logvisor has no use for, and what to put there instead. */
const patches = [
	// Tidying a package.json, which starts by sorting a table of licences.
	{file: /meow[\\/]build[\\/]dependencies\.js$/, find: '= requireNormalize();', put: '= () => {};'},
	// Fetching its own inline code, which loads Node's HTTP client.
	{file: /yoga-wasm-base64-esm\.js$/, find: /(?<=typeof )fetch/g, put: 'undefined'},
];

/**
 * Takes about 50 ms off the start. It fails the build when a patch no longer applies.
 * @returns {import('esbuild').Plugin}
 */
export function quickStart() {
	return {
		name: 'quick-start',
		setup(build) {
			for (const {file, find, put} of patches) {
				build.onLoad({filter: file}, ({path}) => {
					const original = readFileSync(path, 'utf8');
					const contents = original.replace(find, put);
					return contents === original ? {errors: [{text: `${path} no longer holds ${find}`}]} : {contents};
				});
			}

			// Importing one of these runs all its lazy getters: `process.stdin`, `fs.promises`, `util.MIMEType`.
			build.onResolve({filter: /^(?:node:)?(?:process|util|fs)$/}, ({path, kind}) =>
				kind === 'import-statement' ? {path: path.replace('node:', ''), namespace: 'required'} : undefined,
			);
			build.onLoad({filter: /./, namespace: 'required'}, ({path}) => ({
				contents: `module.exports = require('node:${path}');`,
			}));
		},
	};
}
