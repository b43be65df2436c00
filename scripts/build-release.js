import {chmodSync, mkdirSync, writeFileSync} from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import {build} from 'esbuild';
import {bundleOptions} from './bundle.js';
import {asFunction, bytecodeOf, cacheOf} from './chunks.js';
import {noticesOf} from './notices.js';

// Large, loaded late and mostly never run, so their bytecode would only add size.
const uncachedLibraries = /node_modules\/(?:kafkajs|nodemailer|iconv-lite)\//;

/**
 * Chunks with their bytecode for the running Node, and the launcher that loads them.
 * @param {string} directory
 * @param {boolean} isExecutable Whether the files will become the assets of one executable.
 */
export async function buildForRelease(directory, isExecutable) {
	const options = bundleOptions('production', directory);
	const {outputFiles, metafile} = await build({
		...options,
		write: false,
		metafile: true,
		// Bundling turns constants into variables, and this inlines them again: a fifth off every scan.
		minifySyntax: true,
		define: {...options.define, 'import.meta': 'importMeta'},
	});

	mkdirSync(options.outdir, {recursive: true});
	for (const {path: file, text} of outputFiles) {
		const code = asFunction(text);
		const bytecode = bytecodeOf(code, file);
		const inputs = Object.keys(metafile.outputs[path.relative('.', file)]?.inputs ?? {});
		writeFileSync(file, code);
		// Node 21 has no checksum to guard a cache with.
		if ('crc32' in zlib && !inputs.some(input => uncachedLibraries.test(input))) {
			writeFileSync(`${file}.${process.version}-${process.platform}-${process.arch}`, cacheOf(code, bytecode));
		}
	}

	for (const name of ['cli.js', 'worker.js']) {
		await build({
			entryPoints: ['source/launch.ts'],
			outfile: `${directory}/${name}`,
			format: 'cjs',
			define: {ENTRY_CHUNK: JSON.stringify(`./${name}`), IS_EXECUTABLE: String(isExecutable)},
		});
	}

	chmodSync(`${directory}/cli.js`, 0o755);
	writeFileSync(`${directory}/package.json`, '{"type": "commonjs"}\n');
	writeFileSync(`${directory}/NOTICES.txt`, noticesOf(Object.keys(metafile.inputs)));
}
