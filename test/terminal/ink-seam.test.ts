import {execFileSync} from 'node:child_process';
import {build} from 'esbuild';
import {expect, test} from 'vitest';
import {inkSeam} from '../../scripts/ink-seam.js';
import {cellsAfter, drawn} from '../helpers/cells.ts';
import {scratch} from '../helpers/cli.ts';

const program = `
import {render} from 'ink-testing-library';
import {Engine} from './source/engine/engine.ts';
import {Store} from './source/store/store.ts';
import {inkReady} from './source/terminal/ink/yoga.ts';
import {themeOf} from './source/terminal/line.ts';
import {App} from './source/ui/app.tsx';
import {Monitor} from './source/ui/monitor.ts';
import {accessLine, appLine, lines} from './test/helpers/logs.ts';

const text = lines(90, n => accessLine(n, '192.0.2.' + n % 7, '/é', 200 + n % 4 * 100) + appLine(n, n % 3 ? 'info' : 'error', '日本語\\t😀 id=' + n));
const run = async sink => {
	const stream = sink.channel('幅.log').open({live: true});
	await stream.write(Buffer.from(text));
	await stream.end();
};
const store = new Store();
const engine = new Engine({sources: [{run}], reader: {}, follow: true, backlog: 'behind', store});
const monitor = new Monitor({engine, store, scope: {}, size: {columns: 80, rows: 24}, theme: themeOf({colour: true, unicode: true}), host: {requestFrame() {}}});
await inkReady;
await engine.run(new AbortController().signal);
const frames = [...'4kw/id', 'enter', 'enter', ...'?13t5z'].map(key => {
	monitor.press(key);
	monitor.draw(true);
	return render(<App snapshots={monitor.snapshots} theme={monitor.workspace.theme} input={monitor} />).lastFrame();
});
process.stdout.write(JSON.stringify(frames), () => process.exit());
`;

async function framesWith(plugins) {
	const outfile = `${scratch()}/frames.mjs`;
	await build({
		stdin: {contents: program, loader: 'tsx', resolveDir: '.'},
		outfile,
		bundle: true,
		format: 'esm',
		platform: 'node',
		jsx: 'automatic',
		alias: {'react-devtools-core': 'node:os'},
		banner: {
			js: "import {createRequire as requireFrom} from 'node:module';const require=requireFrom(import.meta.url);",
		},
		plugins,
	});
	const frames: string[] = JSON.parse(execFileSync(process.execPath, [outfile], {encoding: 'utf8'}));
	expect(frames.join('')).toContain('日本語');
	return Promise.all(frames.map(frame => cellsAfter(drawn(frame), 80, 24)));
}

test("frames equal stock Ink's, cell for cell", async () => {
	expect(await framesWith([inkSeam()])).toEqual(await framesWith([]));
});

test('the build fails when the seam no longer applies', async () => {
	const withoutInk = build({
		stdin: {contents: ''},
		bundle: true,
		write: false,
		logLevel: 'silent',
		plugins: [inkSeam()],
	});
	await expect(withoutInk).rejects.toThrow('Ink no longer imports ./output.js');
});
