import {readFileSync} from 'node:fs';

/**
 * Changes the text of a dependency as it is bundled, and fails the build when that text is gone.
 * @param {RegExp} file
 * @param {RegExp} find
 * @param {string} put
 * @returns {import('esbuild').Plugin}
 */
export function patch(file, find, put) {
	return {
		name: 'patch',
		setup(build) {
			build.onLoad({filter: file}, ({path}) => {
				const original = readFileSync(path, 'utf8');
				const contents = original.replace(find, put);
				return contents === original ? {errors: [{text: `${path} no longer holds ${find}`}]} : {contents};
			});
		},
	};
}
