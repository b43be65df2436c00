import {DAY, MINUTE, SECOND} from '../../../support/duration.ts';
import {THIS_MACHINE} from '../../discovery/places.ts';
import {Repeats} from '../../discovery/repeats.ts';
import {shortHost} from '../../discovery/syslog-filter.ts';
import {ownChannelName} from '../../fallback-channel.ts';
import type {PathFilter} from '../../files/finding/filter.ts';
import {directoryRoot} from '../../files/finding/root.ts';
import type {JournalEntry} from '../../journal/entry.ts';
import type {JournalHooks, JournalOptions} from '../../journal/index.ts';
import {silentSink} from '../../silent.ts';
import {backlogWindow} from '../../stream-options.ts';
import {TimeWindow} from '../../time-window.ts';
import type {Channel, Sink} from '../../types.ts';
import {SearchPosition} from '../finding/search-position.ts';
import {RemoteTree} from '../finding/tree.ts';
import type {RemoteHost} from '../host.ts';
import {journalPrefixOf, readRemoteJournal} from '../journal.ts';
import type {SshTarget} from '../target.ts';
import {Refusals} from './refusals.ts';
import {withoutRepeats} from './syslog-stream.ts';

/** journald and the syslog daemon each read the clock for themselves. */
const CLOCKS_APART_MS = 3 * SECOND;
/** A machine without a journal simply lacks that kind of log. */
const NO_JOURNAL = /is not installed|^no journal files/;

/** Another machine's journal and log directory, in which a message that is in both counts once. */
export class RemoteMachine {
	readonly #target: SshTarget;
	readonly #host: RemoteHost;
	readonly #sink: Sink;
	readonly #signal: AbortSignal;
	readonly #window: TimeWindow;
	readonly #position: SearchPosition;
	readonly #isNewestFirst: boolean;
	/** From when on the journal is read oldest first. Undefined when it is read newest first. */
	readonly #forwardFrom: number | undefined;
	readonly #refusals: Refusals;
	readonly #repeats = new Repeats(true);
	readonly #ownHosts = new Set<string>();
	/** When the first entry came, by the other machine's clock. */
	#startedAt: number | undefined;
	#journalRun: Promise<void> | undefined;
	#journalCompared: Promise<void> | undefined;

	constructor(target: SshTarget, host: RemoteHost, sink: Sink, signal: AbortSignal) {
		const {window, earliest} = host.options;
		this.#target = target;
		this.#host = host;
		this.#sink = sink;
		this.#signal = signal;
		this.#window = window ?? new TimeWindow(earliest ?? Date.now() - DAY);
		this.#position = new SearchPosition(target.name, sink, host);
		this.#isNewestFirst = backlogWindow(host.options) !== undefined;
		this.#refusals = new Refusals(target.name, sink);
		if (this.#position.searchedAt !== undefined) {
			this.#forwardFrom = this.#position.searchedAt - MINUTE;
		} else if (!this.#isNewestFirst) {
			this.#forwardFrom = this.#window.start;
		}
	}

	async run(filter: PathFilter): Promise<void> {
		const unready = new Set(['journal', 'files']);
		const sinkFor = (part: string): Sink => ({
			channel: name => this.#sink.channel(name),
			notice: text => this.#sink.notice(text),
			ready: () => {
				if (unready.delete(part) && unready.size === 0) {
					this.#sink.ready();
				}
			},
		});
		this.#journalRun = this.#readJournal(sinkFor('journal'));
		await Promise.all([this.#journalRun, this.#readFiles(filter, sinkFor('files'))]);
		this.#refusals.flush();
	}

	async #readFiles(filter: PathFilter, sink: Sink): Promise<void> {
		const [target, host] = [this.#target, this.#host];
		let hasAssumed = false;
		const syslog = {
			repeats: this.#repeats,
			ownHosts: this.#ownHosts,
			signal: this.#signal,
			timeOf: host.options.timeOf ?? (() => Number.NaN),
			awaitJournal: (time: number, isLive: boolean) => this.#awaitJournal(time, isLive),
			onAssumed(): void {
				if (!hasAssumed) {
					hasAssumed = true;
					sink.notice(
						`${target.name}: too many messages to compare: some syslog lines were taken to be in the journal`,
					);
				}
			},
		};
		const machine = {
			window: this.#window,
			isNewestFirst: this.#isNewestFirst,
			withoutRepeats: (name: string, channel: Channel) => withoutRepeats(name, channel, syslog),
			onDenied: (path: string) => this.#refusals.addFile(path),
		};
		const root = directoryRoot(THIS_MACHINE.logDirectory, filter, host.options);
		await new RemoteTree({target, root, host, position: this.#position, machine}, sink, this.#signal).run();
	}

	async #readJournal(sink: Sink): Promise<void> {
		const isComparedApart = this.#forwardFrom !== undefined && this.#host.options.ordered;
		const hooks: JournalHooks = {
			admits: entry => (isComparedApart && this.#isFromBeforeStart(entry)) || this.#compare(entry),
			reached: since => this.#repeats.journalReached(since),
			denied: () => this.#refusals.addJournal(),
		};
		const own = ownChannelName(journalPrefixOf(this.#target));
		const quietSink: Sink = {
			ready: () => sink.ready(),
			notice: text => (/: no entries/.test(text) ? undefined : sink.notice(text)),
			channel: name => (name === own ? this.#journalFaultChannel(own) : sink.channel(name)),
		};
		const options = {...this.#host.options, window: this.#window, earliest: this.#window.since, hooks};
		await this.#runJournal(options, quietSink);
		sink.ready();
	}

	#runJournal(options: JournalOptions, sink: Sink): Promise<void> {
		return readRemoteJournal({target: this.#target, connector: this.#host.connector}, options, sink, this.#signal);
	}

	/** The journal's own channel, listed only while it has a fault that nothing else tells of. */
	#journalFaultChannel(name: string): Channel {
		const unlisted = this.#sink.channel(name);
		unlisted.close();
		return {
			open: info => unlisted.open(info),
			lag: () => undefined,
			close: () => unlisted.close(),
			status: (state, cause = '') => {
				const isDenied = cause.startsWith('permission denied');
				const isFault = state === 'failed' || state === 'retrying';
				if (isDenied) {
					this.#refusals.addJournal();
				}

				if (isFault && !isDenied && !NO_JOURNAL.test(cause) && this.#host.connector.current) {
					this.#sink.channel(name).status(state, cause);
				} else {
					unlisted.close();
				}
			},
		};
	}

	#isFromBeforeStart({time}: JournalEntry): boolean {
		this.#startedAt ??= this.#host.connector.current?.clock.now() ?? Date.now();
		return time / 1000 <= this.#startedAt;
	}

	/** Whether the entry is to be counted, as no syslog file has given it. */
	#compare({time, fields}: JournalEntry): boolean {
		this.#ownHosts.add(shortHost(fields._HOSTNAME ?? ''));
		return this.#repeats.admitsEntry(time / 1000, fields.MESSAGE ?? '');
	}

	/** The journal goes first, since its entries also have a unit and a priority. */
	async #awaitJournal(time: number, isLive: boolean): Promise<void> {
		if (this.#forwardFrom !== undefined) {
			this.#journalCompared ??= this.#host.options.ordered ? this.#compareApart(this.#forwardFrom) : this.#journalRun;
			await this.#journalCompared;
		} else if (!isLive) {
			this.#repeats.expectJournal();
			await this.#repeats.journalReadBackTo(Math.max(time - CLOCKS_APART_MS, this.#window.start), this.#signal);
		}

		const hasJournal = this.#ownHosts.size > 0;
		if (isLive && hasJournal) {
			await this.#repeats.journalFollowedTo(time, this.#signal);
		}
	}

	/** A merge by time holds the journal back until the files have lines to offer. So it is read once more, only to compare. */
	async #compareApart(earliest: number): Promise<void> {
		const hooks: JournalHooks = {
			admits: entry => {
				if (this.#isFromBeforeStart(entry)) {
					this.#compare(entry);
				}

				return false;
			},
			reached: () => undefined,
			denied: () => undefined,
		};
		await this.#runJournal({...this.#host.options, follow: false, resume: undefined, earliest, hooks}, silentSink);
	}
}
