import {inkSeam} from './ink-seam.js';
import {patch} from './patch.js';

/**
 * What the development and the release build share. Every library is bundled, so an install has no dependencies.
 * @param {'development' | 'production'} mode
 * @param {string} directory
 */
export function bundleOptions(mode, directory) {
	return /** @satisfies {import('esbuild').BuildOptions} */ ({
		entryPoints: {
			cli: 'source/cli.ts',
			worker: 'source/worker.ts',
			re2js: 're2js',
		},
		outdir: `${directory}/chunks`,
		bundle: true,
		// Each `import()` starts a chunk, so that a command reads only the code that it needs.
		splitting: true,
		format: 'esm',
		platform: 'node',
		target: 'node20.19',
		define: {'process.env.NODE_ENV': JSON.stringify(mode)},
		plugins: [
			inkSeam({checksProps: mode === 'development'}),
			// meow would load a table of licences, to tidy a package.json that it is not given: a tenth of the start.
			patch(/meow[\\/]build[\\/]dependencies\.js$/, /= requireNormalize\(\);/, '= () => {};'),
		],
		logLevel: 'warning',
	});
}
