import {readFileSync} from 'node:fs';
import path from 'node:path';

const numberConstant = /^(export )?const ([A-Z][A-Z\d_]*) = (-?\d[\da-fx_.]*);$/gm;

/**
 * Has named numbers written into the code that uses them, which the loops over bytes need. esbuild does that only for a
 * module without imports, so each number is given one.
 * @type {import('esbuild').Plugin}
 */
export const inlineNumbers = {
	name: 'inline-numbers',
	setup(build) {
		const source = path.resolve('source');
		build.onLoad({filter: /\.ts$/}, ({path: file}) => {
			if (!file.startsWith(source)) {
				return undefined;
			}

			const contents = readFileSync(file, 'utf8').replace(
				numberConstant,
				(_, isExported, name, value) =>
					`import {value as ${name}} from 'number:${value}';${isExported ? `export {${name}};` : ''}`,
			);
			return {contents, loader: 'ts'};
		});
		// A module that files shared would split their chunks further.
		build.onResolve({filter: /^number:/}, ({path: name, importer}) => ({
			namespace: 'number',
			path: `${path.relative(source, importer)}:${name}`,
		}));
		build.onLoad({namespace: 'number', filter: /./}, ({path: name}) => ({
			contents: `export const value = ${name.split(':').at(-1)};`,
		}));
	},
};
