import {EventEmitter} from 'node:events';
import fs from 'node:fs';
import tty from 'node:tty';
import {FrameWriter} from './frame.ts';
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

// The alternate screen, no cursor, and no wrapping, so that a width misjudged can never scroll the screen.
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[0m\x1b[r\x1b[?7h\x1b[?25h\x1b[?1049l';
const SYNCHRONIZE_FROM = 1024;

/** The full screen and the keyboard. However the process ends, they are given back as they were. */
export class Terminal extends EventEmitter<Events> {
	readonly #input = openKeyboard();
	readonly #frames = new FrameWriter();
	readonly #wire = new TerminalWriter(
		() => this.emit('ready'),
		() => this.emit('gone'),
	);

	#state: 'shown' | 'leaving' | 'left' = 'left';
	readonly #onStop = (): void => void this.#suspend(process.pid);

	open(): void {
		this.#input.setEncoding('utf8').on('data', (text: string) => {
			this.#wire.heard(text);
			if (this.#state === 'shown') {
				this.emit('data', text);
			}
		});
		this.#input.on('end', () => this.emit('gone')).on('error', () => this.emit('gone'));
		process.stdout.on('resize', () => this.repaint()).on('error', () => this.emit('gone'));
		process.on('SIGHUP', () => this.emit('gone')).on('SIGTSTP', this.#onStop);
		process.on('SIGCONT', () => this.#state === 'shown' && this.#enter());
		process.on('exit', () => {
			this.#leave();
			this.#wire.handOver();
		});
		this.#enter();
	}

	get size(): Size {
		return {columns: process.stdout.columns || 80, rows: process.stdout.rows || 24};
	}

	get ready(): boolean {
		return this.#state === 'shown' && this.#wire.ready;
	}

	/** Shows a frame of clean, styled text, and gives the count of bytes that took. */
	show(frame: string): number {
		const lines = frame.split('\n');
		const change = this.#frames.update(Array.from({length: this.size.rows}, (_, row) => lines[row] ?? ''));
		if (change === '' || this.#state !== 'shown') {
			return 0;
		}

		const before = this.#wire.sent;
		this.#wire.write(change.length < SYNCHRONIZE_FROM ? change : `\x1b[?2026h${change}\x1b[?2026l`);
		this.#wire.ask();
		return this.#wire.sent - before;
	}

	repaint(): void {
		this.#frames.forget();
		this.emit('stale');
	}

	bell(): void {
		if (this.ready) {
			this.#wire.write('\x07');
		}
	}

	/** Puts text on the clipboard of the machine the user sits at. False while the terminal is behind. */
	copy(text: string): boolean {
		const {ready} = this;
		if (ready) {
			this.#wire.write(`\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`);
		}

		return ready;
	}

	/** Ctrl-Z. It stops the whole process group, as the terminal would, or the shell would not notice. */
	suspend(): void {
		void this.#suspend(0);
	}

	async close(): Promise<void> {
		this.#state = this.#state === 'left' ? 'left' : 'leaving';
		await this.#wire.settle();
		this.#leave();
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
		this.#wire.write(this.#state === 'shown' ? '' : ENTER);
		this.#state = 'shown';
		// The size may have changed while the process was stopped.
		process.kill(process.pid, 'SIGWINCH');
		this.repaint();
	}

	#leave(): void {
		if (this.#state !== 'left') {
			this.#state = 'left';
			this.#wire.write(LEAVE);
			this.#input.setRawMode(false);
		}
	}
}

/** Stdin may be a pipe of logs. */
function openKeyboard(): tty.ReadStream {
	if (tty.isatty(0)) {
		return process.stdin;
	}

	try {
		return new tty.ReadStream(fs.openSync('/dev/tty', 'r'));
	} catch {
		return new tty.ReadStream(1);
	}
}
