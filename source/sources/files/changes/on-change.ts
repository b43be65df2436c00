import {debug} from '../../../support/debug.ts';
import {formatDuration} from '../../../support/duration.ts';
import {attempt, causeOf} from '../../../support/errors.ts';
import {describeExit, startChild} from '../../pipes/child.ts';
import {pump} from '../../pipes/pump.ts';
import type {Channel, Stream} from '../../types.ts';
import {type FileStat, isSameStat, statPath} from '../disk/stat.ts';
import type {FollowContext} from '../following/context.ts';
import type {ChangeCommand} from '../options.ts';
import {recordOf} from './record.ts';
import {argumentOf, FILE_VARIABLE} from './script.ts';

type File = {readonly name: string; readonly path: string};
type Pending = {readonly stat: FileStat; readonly changedAt: number};

const QUIET_TIME = 300;
// A daemon that it has started is out of reach, and may hold its output open for ever.
const OUTPUT_GRACE = 1000;

/** Runs the user's command for each changed file, once the file is quiet, one at a time. */
export class OnChange {
	readonly #command: ChangeCommand;
	readonly #context: FollowContext;
	readonly #channel: Channel;
	/** In the order of their last change. */
	readonly #pending = new Map<File, Pending>();
	#timer: NodeJS.Timeout | undefined;
	#running: Promise<void> | undefined;

	constructor(command: ChangeCommand, context: FollowContext) {
		this.#command = command;
		this.#context = context;
		this.#channel = context.sink.channel('on-change');
		this.#channel.status('reading');
	}

	/** The file has changed, or without a stat, is gone. */
	touch(file: File, stat: FileStat | undefined): void {
		this.#pending.delete(file);
		if (stat) {
			this.#pending.set(file, {stat, changedAt: performance.now()});
			this.#next();
		}
	}

	async stop(): Promise<void> {
		clearTimeout(this.#timer);
		await this.#running;
	}

	#next(): void {
		const [first] = this.#pending;
		if (!first || this.#running || this.#context.signal.aborted) {
			return;
		}

		const [file, {stat, changedAt}] = first;
		const wait = changedAt + QUIET_TIME - performance.now();
		clearTimeout(this.#timer);
		if (wait > 0) {
			this.#timer = setTimeout(() => this.#next(), wait);
			return;
		}

		// A change that has not been polled yet brings the file back here.
		this.#pending.delete(file);
		const isQuiet = isSameStat(
			stat,
			attempt(() => statPath(file.path)),
		);
		this.#running = (isQuiet ? this.#run(file) : Promise.resolve()).catch(this.#context.fail).then(() => {
			this.#running = undefined;
			this.#next();
		});
	}

	async #run({name}: File): Promise<void> {
		const fault = await this.#execute(name).catch((error: unknown) => `could not be started: ${causeOf(error)}`);
		debug('on-change', `${name}: ${fault ?? 'done'}`);
		if (fault && !this.#context.signal.aborted) {
			const record = recordOf('error', `the command for ${name} ${fault}`, {event: 'failed', file: name});
			await this.#withStream(stream => stream.write(record));
		}
	}

	/** Says how it failed, if it did. */
	async #execute(name: string): Promise<string | undefined> {
		const {signal} = this.#context;
		const {script, timeout} = this.#command;
		const words = ['-c', `export ${FILE_VARIABLE}="$1"; ${script}`, 'on-change', argumentOf(name)];
		const child = await startChild('/bin/sh', words, ['ignore', 'pipe', 'pipe']);
		const abandon = new AbortController();
		let isLate = false;
		const stop = (): void => {
			void child.stop().then(() => setTimeout(() => abandon.abort(), signal.aborted ? 0 : OUTPUT_GRACE).unref());
		};

		const timer = setTimeout(() => {
			isLate = true;
			stop();
		}, timeout);
		signal.addEventListener('abort', stop);
		try {
			if (signal.aborted) {
				stop();
			}

			// A stream each, so that half a line on one is never joined to a line on the other.
			const outputs = [child.process.stdout!, child.process.stderr!].map(output =>
				this.#withStream(stream => pump(output, stream, abandon.signal)),
			);
			const [exit] = await Promise.all([child.exited, ...outputs]);
			if (isLate) {
				return `timed out after ${formatDuration(timeout)}`;
			}

			return exit === 0 ? undefined : describeExit(exit);
		} finally {
			clearTimeout(timer);
			signal.removeEventListener('abort', stop);
			await child.stop();
		}
	}

	async #withStream(use: (stream: Stream) => Promise<void>): Promise<void> {
		const stream = this.#channel.open({live: true});
		stream.caughtUp();
		await use(stream).finally(() => stream.end());
	}
}
