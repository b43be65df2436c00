import {chmodSync, readdirSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {setFlagsFromString} from 'node:v8';
import {Script} from 'node:vm';
import {build} from 'esbuild';
import {inkSeam} from './ink-seam.js';
import {patch} from './patch.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', {recursive: true, force: true});

/** Libraries with a bundle each, which is read only when a command comes to need it. */
const libraries = ['react', 'zod', 'yaml', 'chokidar', 'picomatch'];

/** @type {import('esbuild').Plugin} */
const apart = {
	name: 'apart',
	setup(bundle) {
		bundle.onResolve({filter: /^[a-z]+$|\/terminal\/ink\/index\.ts$/}, ({path, kind, importer}) => {
			const isInk = (path === 'ink' || path.endsWith('.ts')) && !/terminal[\\/]ink[\\/]/.test(importer);
			const isApart = kind !== 'entry-point' && (isInk || libraries.includes(path));
			return isApart ? {path: `./${isInk ? 'ink' : path}.js`, external: true} : undefined;
		});
	},
};

const importMeta = "{url: require('node:url').pathToFileURL(__filename).href}";

await build({
	entryPoints: {
		cli: 'source/cli.ts',
		worker: 'source/report/worker.ts',
		ink: 'source/terminal/ink/index.ts',
		...Object.fromEntries(libraries.map(name => [name, name])),
	},
	outdir: 'dist/bundles',
	bundle: true,
	// A few CommonJS files start 40 ms sooner than ES modules. A module still runs only once it is imported.
	format: 'cjs',
	supported: {'dynamic-import': false},
	// Bundling turns constants into variables, and this inlines them again: a fifth off every scan.
	minifySyntax: true,
	platform: 'node',
	target: 'node20.19',
	external: ['kafkajs', 'nodemailer', 'iconv-lite', 're2js'],
	define: {'process.env.NODE_ENV': '"production"', 'import.meta': 'importMeta'},
	// Each bundle is one function, for source/launch.ts to call.
	banner: {js: `(function (module, exports, require, __filename) {'use strict'; const importMeta = ${importMeta};`},
	footer: {js: '})'},
	plugins: [
		apart,
		inkSeam(),
		// meow would tidy a package.json that it is not given, and starts that by sorting a table of licences.
		patch(/meow[\\/]build[\\/]dependencies\.js$/, /= requireNormalize\(\);/, '= () => {};'),
	],
	logLevel: 'warning',
});

await build({entryPoints: {cli: 'source/launch.ts', worker: 'source/launch.ts'}, outdir: 'dist', format: 'cjs'});

for (const name of readdirSync('dist/bundles')) {
	const filename = `dist/bundles/${name}`;
	// Every function is compiled now. The flag is put back first, since bytecode is refused under other flags.
	setFlagsFromString('--no-lazy');
	const script = new Script(readFileSync(filename, 'utf8'), {filename});
	setFlagsFromString('--lazy');
	writeFileSync(`${filename}.${process.version}-${process.platform}-${process.arch}`, script.createCachedData());
}

writeFileSync('dist/package.json', '{"type": "commonjs"}\n');
chmodSync('dist/cli.js', 0o755);
