import {Console} from 'node:console';
import {Writable} from 'node:stream';
import {render} from 'ink';
import {debug} from '../support/debug.ts';
import {SECOND} from '../support/duration.ts';
import {FrameScheduler} from '../terminal/frame-scheduler.ts';
import type {Terminal} from '../terminal/terminal.ts';
import {App} from './app.tsx';
import {type Host, Monitor, type MonitorOptions} from './model/monitor.ts';

export {inkReady} from '../terminal/ink/yoga.ts';

type Options = Omit<MonitorOptions, 'host'> & Pick<Host, 'claim' | 'quit'> & {warn(text: string): void};

/** Puts the monitor on the terminal. The promise never resolves, and rejects when a component throws. */
export async function showMonitor(terminal: Terminal, {claim, quit, warn, ...options}: Options): Promise<void> {
	const pacer = new FrameScheduler({ready: () => terminal.ready, flooded: () => monitor.flooded, draw});
	const host: Host = {
		claim,
		quit,
		requestFrame: reason => pacer.request(reason),
		copy: text => terminal.copy(text),
		repaint: () => terminal.repaint(),
		suspend: () => terminal.suspend(),
	};
	const monitor: Monitor = new Monitor({...options, host});

	// In debug mode Ink writes each frame whole, as plain text, which is what the terminal's diffing needs.
	let frame = '';
	const frames = Object.assign(
		sinkTo(text => (frame = text)),
		terminal.size,
	);
	const stray = sinkTo(text => debug('console', text));
	globalThis.console = new Console(stray);
	process.stderr.write = stray.write.bind(stray);
	const ink = render(null, {
		stdin: terminal as unknown as NodeJS.ReadStream,
		stdout: frames as unknown as NodeJS.WriteStream,
		stderr: stray as NodeJS.WriteStream,
		debug: true,
		exitOnCtrlC: false,
		patchConsole: false,
		isScreenReaderEnabled: false,
	});

	function draw(): number {
		monitor.size = terminal.size;
		Object.assign(frames, monitor.size);
		monitor.update(false);
		ink.rerender(<App monitor={monitor} />);
		return terminal.show(frame);
	}

	terminal.on('stale', () => pacer.request('key')).on('ready', () => pacer.resume());
	terminal.open();
	process.on('exit', () => monitor.saving && warn(`${monitor.saving.path} is incomplete: it was still being saved`));
	draw();
	setInterval(() => monitor.tick(), SECOND);
	await ink.waitUntilExit();
}

function sinkTo(onText: (text: string) => unknown): Writable {
	return new Writable({
		decodeStrings: false,
		write(chunk: string | Buffer, _, done): void {
			onText(String(chunk));
			done();
		},
	});
}
