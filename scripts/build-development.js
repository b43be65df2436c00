import {mkdirSync, writeFileSync} from 'node:fs';
import {context} from 'esbuild';
import {bundleOptions} from './bundle.js';

const entry = `#!/usr/bin/env node
process.setSourceMapsEnabled(true);
await import('./chunks/cli.js');
`;

/**
 * Plain ES modules with source maps, and React's own checks.
 * @param {string} directory
 * @param {boolean} watches
 */
export async function buildForDevelopment(directory, watches) {
	mkdirSync(directory, {recursive: true});
	writeFileSync(`${directory}/cli.js`, entry, {mode: 0o755});
	writeFileSync(`${directory}/package.json`, '{"type": "module"}\n');
	const builder = await context({
		...bundleOptions('development', directory),
		sourcemap: true,
		// The CommonJS libraries ask for Node's modules with it.
		banner: {
			js: "import {createRequire as requireFrom} from 'node:module'; const require = requireFrom(import.meta.url);",
		},
		logLevel: watches ? 'info' : 'warning',
	});
	if (watches) {
		await builder.watch();
	} else {
		await builder.rebuild().finally(() => builder.dispose());
	}
}
