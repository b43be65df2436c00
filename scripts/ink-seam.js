import {readFileSync} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {patch} from './patch.js';

const INK_VERSION = '6.8.0';

/** What Ink imports, and the file in source/terminal/ink that takes its place. See docs/architecture.md. */
const replacements = new Map([
	['./output.js', 'output.ts'],
	['./measure-text.js', 'measure-text.ts'],
	['./wrap-text.js', 'unchanged.ts'],
	['./sanitize-ansi.js', 'unchanged.ts'],
	['wrap-ansi', 'unchanged.ts'],
	['string-width', 'string-width.ts'],
	['yoga-layout', 'yoga.ts'],
]);

/** @param {string} name */
const locate = name => fileURLToPath(new URL(name, import.meta.url));

/**
 * The one place where the bundle departs from stock Ink. It fails the build when it no longer applies.
 * @param {{checksProps?: boolean}} options Whether a prop that the replacements do not support throws.
 * @returns {import('esbuild').Plugin}
 */
export function inkSeam({checksProps = true} = {}) {
	return {
		name: 'ink-seam',
		setup(build) {
			const unused = new Set(replacements.keys());
			build.onResolve({filter: /./}, ({path, importer}) => {
				const file = /node_modules[\\/](?:ink|widest-line)[\\/]/.test(importer) && replacements.get(path);
				if (!file) {
					return undefined;
				}

				unused.delete(path);
				return {path: locate(`../source/terminal/ink/${file}`)};
			});
			// Developer tools, which are neither installed nor loadable from a bundle.
			patch(/ink[\\/]build[\\/](?:ink|reconciler)\.js$/, /isDev\(\)/g, 'false').setup(build);
			// Yoga would fetch its own inline code, and loading Node's HTTP client for that takes 30 ms.
			patch(/yoga-wasm-base64-esm\.js$/, /(?<=typeof )fetch/g, 'undefined').setup(build);
			if (checksProps) {
				const checker = JSON.stringify(locate('../source/terminal/ink/check-style.ts'));
				const checked = `import {checkStyle} from ${checker};\n$&checkStyle(style);`;
				patch(/ink[\\/]build[\\/]dom\.js$/, /export const setStyle = \(node, style\) => \{/, checked).setup(build);
			}

			build.onEnd(() => {
				const {version} = JSON.parse(readFileSync(new URL('../package.json', import.meta.resolve('ink')), 'utf8'));
				const faults = [...unused].map(path => `Ink no longer imports ${path}`);
				if (version !== INK_VERSION) {
					faults.push(`written for Ink ${INK_VERSION}, not ${version}`);
				}

				return {errors: faults.map(text => ({text}))};
			});
		},
	};
}
