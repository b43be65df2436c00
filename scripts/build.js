import {chmodSync, mkdirSync, rmSync, writeFileSync} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';
import {asFunction, bytecodeOf} from './chunks.js';
import {inkSeam} from './ink-seam.js';
import {patch} from './patch.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', {recursive: true, force: true});
mkdirSync('dist/chunks', {recursive: true});

const {outputFiles} = await build({
	entryPoints: {cli: 'source/cli.ts', worker: 'source/report/worker.ts'},
	outdir: 'dist/chunks',
	write: false,
	bundle: true,
	// Each `import()` starts a chunk, so that a command reads only the code that it needs.
	splitting: true,
	format: 'esm',
	// Bundling turns constants into variables, and this inlines them again: a fifth off every scan.
	minifySyntax: true,
	platform: 'node',
	target: 'node20.19',
	external: ['kafkajs', 'nodemailer', 'iconv-lite', 're2js'],
	define: {'process.env.NODE_ENV': '"production"', 'import.meta': 'importMeta'},
	plugins: [
		inkSeam(),
		// meow would tidy a package.json that it is not given, with a table of licences that is most of its size.
		patch(/meow[\\/]build[\\/]dependencies\.js$/, /= requireNormalize\(\);/, '= () => {};'),
	],
	logLevel: 'warning',
});

for (const {path, text} of outputFiles) {
	const code = asFunction(text);
	writeFileSync(path, code);
	writeFileSync(`${path}.${process.version}-${process.platform}-${process.arch}`, bytecodeOf(code, path));
}

await build({entryPoints: {cli: 'source/launch.ts', worker: 'source/launch.ts'}, outdir: 'dist', format: 'cjs'});
writeFileSync('dist/package.json', '{"type": "commonjs"}\n');
chmodSync('dist/cli.js', 0o755);
