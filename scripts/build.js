import {chmodSync, rmSync} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';
import {inkSeam} from './ink-seam.js';
import {quickStart} from './quick-start.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', {recursive: true, force: true});

await build({
	entryPoints: {cli: 'source/cli.ts', worker: 'source/report/worker.ts'},
	outdir: 'dist',
	bundle: true,
	// Each command loads only its own code: `report` never pays for React.
	splitting: true,
	// Bundling turns constants into variables, and this inlines them again: a fifth off every scan.
	minifySyntax: true,
	format: 'esm',
	platform: 'node',
	target: 'node20.19',
	external: ['kafkajs', 'nodemailer', 'iconv-lite', 're2js'],
	define: {'process.env.NODE_ENV': '"production"'},
	banner: {
		js: "import {createRequire as __requireFrom} from 'node:module';const require=__requireFrom(import.meta.url);",
	},
	plugins: [inkSeam(), quickStart()],
	logLevel: 'warning',
});

chmodSync('dist/cli.js', 0o755);
