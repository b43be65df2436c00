import {EventEmitter} from 'node:events';
import {copySequence} from './clipboard.ts';
import {FrameWriter} from './frame.ts';
import {openKeyboard, retakeRawMode} from './keyboard.ts';
import {MOUSE_OFF, MOUSE_ON} from './mouse.ts';
import {TerminalWriter} from './writer.ts';

export type Size = {readonly columns: number; readonly rows: number};

type Events = {
	/** What was typed. */
	data: [string];
	/** The whole screen has to be drawn again. */
	stale: [];
	/** It can take a frame again. */
	ready: [];
	/** The connection has dropped. */
	gone: [];
};

// The alternate screen, no cursor, no wrapping (so that a misjudged width cannot scroll the screen), and marked pastes.
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h';
// The screen is cleared first, for terminals with no alternate one, such as GNU screen by default.
const LEAVE = `${MOUSE_OFF}\x1b[?2004l\x1b[0m\x1b[r\x1b[H\x1b[J\x1b[?7h\x1b[?25h\x1b[?1049l`;
const RAW_MODE_CHECK_MS = 500;
// Keys that were typed outside raw mode arrive at once when it is back.
const ECHO_WINDOW_MS = 20;
const MOUSE_IN_USE_MS = 2000;
const SYNCHRONIZE_FROM = 1024;

/** The full screen and the keyboard. However the process ends, they are given back as they were. */
export class Terminal extends EventEmitter<Events> {
	readonly #input = openKeyboard();
	readonly #frames = new FrameWriter();
	readonly #writer = new TerminalWriter(
		() => this.emit('ready'),
		() => this.emit('gone'),
	);

	#state: 'shown' | 'leaving' | 'left' = 'left';
	#deferred = false;
	#mouse = false;
	#lastMouseReport = Number.NEGATIVE_INFINITY;
	#lastRetake = Number.NEGATIVE_INFINITY;
	readonly #onStop = (): void => void this.#suspend(process.pid);

	/** Makes `open` leave the terminal alone until `resume` is called. */
	defer(): {resume(): void} {
		this.#deferred = true;
		return {
			resume: () => {
				this.#deferred = false;
				this.open();
			},
		};
	}

	open(): void {
		if (this.#deferred) {
			return;
		}

		this.#input.setEncoding('utf8').on('data', (text: string) => this.#onInput(text));
		this.#input.on('end', () => this.emit('gone')).on('error', () => this.emit('gone'));
		process.stdout.on('resize', () => this.repaint()).on('error', () => this.emit('gone'));
		process.on('SIGHUP', () => this.emit('gone')).on('SIGTSTP', this.#onStop);
		process.on('SIGCONT', () => this.#state === 'shown' && this.#enter());
		process.on('exit', () => {
			this.#leaveScreen();
			this.#leaveRawMode();
			this.#writer.handOver();
		});
		this.#enter();
	}

	/** For when a program that feeds us shares the terminal, and may reset it at any time. */
	keepRawMode(): void {
		setInterval(() => {
			if (this.ready) {
				retakeRawMode();
				this.#lastRetake = performance.now();
			}
		}, RAW_MODE_CHECK_MS).unref();
	}

	/** While it is on, the terminal reports clicks instead of selecting text. */
	setMouse(on: boolean): void {
		if (on !== this.#mouse && this.#state === 'shown') {
			this.#writer.write(on ? MOUSE_ON : MOUSE_OFF);
		}

		this.#mouse = on;
	}

	get size(): Size {
		return {columns: process.stdout.columns || 80, rows: process.stdout.rows || 24};
	}

	get ready(): boolean {
		return this.#state === 'shown' && this.#writer.ready;
	}

	/** Shows a frame of clean, styled text, and gives the count of bytes that took. */
	show(frame: string): number {
		const lines = frame.split('\n');
		const change = this.#frames.update(Array.from({length: this.size.rows}, (_, row) => lines[row] ?? ''));
		if (change === '' || this.#state !== 'shown') {
			return 0;
		}

		const before = this.#writer.sent;
		this.#writer.write(change.length < SYNCHRONIZE_FROM ? change : `\x1b[?2026h${change}\x1b[?2026l`);
		this.#writer.ask();
		return this.#writer.sent - before;
	}

	repaint(): void {
		this.#frames.forget();
		this.emit('stale');
	}

	bell(): void {
		if (this.ready) {
			this.#writer.write('\x07');
		}
	}

	/** Puts text on the clipboard of the machine the user sits at. False while the terminal is behind. */
	copy(text: string): boolean {
		const {ready} = this;
		if (ready) {
			this.#writer.write(copySequence(text));
		}

		return ready;
	}

	/** Ctrl-Z. It stops the whole process group, as the terminal would, or the shell would not notice. */
	suspend(): void {
		void this.#suspend(0);
	}

	/** Gives the screen back at once, and the keyboard once nothing is on its way that would be typed into the shell. */
	async close(): Promise<void> {
		this.#leaveScreen();
		await this.#writer.awaitReply();
		if (performance.now() - this.#lastMouseReport < MOUSE_IN_USE_MS) {
			await this.#writer.roundTrip();
		}

		this.#leaveRawMode();
	}

	#onInput(text: string): void {
		const now = performance.now();
		this.#writer.heard(text);
		if (/\x1b\[[<M]/.test(text)) {
			this.#lastMouseReport = now;
		}

		if (this.#state === 'shown') {
			this.emit('data', text);
		}

		if (now - this.#lastRetake < ECHO_WINDOW_MS) {
			// These keys may have been echoed over the frame.
			this.repaint();
		}
	}

	async #suspend(target: number): Promise<void> {
		if (this.#state === 'shown') {
			await this.close();
			// With no listener the signal stops the process right here, until `fg`.
			process.off('SIGTSTP', this.#onStop);
			process.kill(target, 'SIGTSTP');
			process.on('SIGTSTP', this.#onStop);
			this.#enter();
		}
	}

	#enter(): void {
		// Off first, because Node skips a change that it believes is in force.
		this.#input.setRawMode(false).setRawMode(true);
		this.#writer.write(this.#state === 'shown' ? '' : ENTER + (this.#mouse ? MOUSE_ON : ''));
		this.#state = 'shown';
		// The size may have changed while the process was stopped.
		process.kill(process.pid, 'SIGWINCH');
		this.repaint();
	}

	#leaveScreen(): void {
		if (this.#state === 'shown') {
			this.#state = 'leaving';
			this.#writer.write(LEAVE);
		}
	}

	#leaveRawMode(): void {
		if (this.#state === 'leaving') {
			this.#state = 'left';
			this.#input.setRawMode(false);
		}
	}
}
