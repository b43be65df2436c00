import {spawn} from '@lydell/node-pty';
import xterm from '@xterm/headless';
import {onTestFinished} from 'vitest';
import {cli, environment, until} from './cli.ts';

export const keys = {
	up: '\x1b[A',
	down: '\x1b[B',
	right: '\x1b[C',
	left: '\x1b[D',
	pageUp: '\x1b[5~',
	pageDown: '\x1b[6~',
	home: '\x1b[H',
	end: '\x1b[F',
	enter: '\r',
	escape: '\x1b',
	tab: '\t',
	backTab: '\x1b[Z',
	backspace: '\x7f',
};

type Options = {
	columns?: number;
	rows?: number;
	cwd?: string;
	env?: Record<string, string | undefined>;
	/** How long the terminal's replies are under way. */
	replyDelay?: number;
};

/** Runs the built program in a pseudo-terminal. */
export function openMonitor(args: string[], options: Options = {}) {
	return openTerminal(process.execPath, [cli, ...args], options);
}

/** Runs any program in a pseudo-terminal whose screen is emulated. It is killed when the test ends. */
export function openTerminal(
	command: string,
	args: string[],
	{columns = 80, rows = 24, cwd, env, replyDelay}: Options = {},
) {
	const emulator = new xterm.Terminal({cols: columns, rows, allowProposedApi: true});
	const pty = spawn(command, args, {cols: columns, rows, cwd, env: environment(env)});
	let running = true;
	const send = (reply: string) => running && pty.write(reply);
	emulator.onData(reply => (replyDelay ? setTimeout(send, replyDelay, reply) : send(reply)));
	pty.onData(data => {
		terminal.output += data;
		emulator.write(data);
	});
	onTestFinished(() => void (running && pty.kill('SIGKILL')));

	const terminal = {
		pty,
		emulator,
		/** Every byte that was sent to the terminal. */
		output: '',
		/** The exit status, once all output has been drawn. */
		exited: new Promise<number>(resolve => {
			pty.onExit(({exitCode, signal}) => {
				running = false;
				emulator.write('', () => resolve(signal ? 128 + signal : exitCode));
			});
		}),
		rows() {
			const {active} = emulator.buffer;
			return Array.from({length: emulator.rows}, (_, row) =>
				active.getLine(active.baseY + row)!.translateToString(true),
			);
		},
		screen: () => terminal.rows().join('\n'),
		press: (...chunks: string[]) => pty.write(chunks.join('')),
		resize(newColumns: number, newRows: number) {
			emulator.resize(newColumns, newRows);
			pty.resize(newColumns, newRows);
		},
		/** Waits until the screen shows this, and returns the screen. */
		async sees(wanted: string | RegExp, timeout?: number) {
			const shown = () =>
				typeof wanted === 'string' ? terminal.screen().includes(wanted) : wanted.test(terminal.screen());
			await until(shown, () => `${wanted} on:\n${terminal.screen()}`, timeout);
			return terminal.screen();
		},
	};
	return terminal;
}
