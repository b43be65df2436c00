import type {SourceContext} from '../retry.ts';
import type {JournalEntry} from './entry.ts';
import type {Journalctl} from './journalctl.ts';
import {OrderedWriter} from './ordered-writer.ts';
import type {JournalPosition, SavedJournal} from './position.ts';
import type {PlacedEntry, UnitStreams} from './units.ts';

const HEALTHY_MS = 2000;

/** What both directions of reading work with. */
export type JournalContext = SourceContext & {
	readonly journalctl: Journalctl;
	readonly units: UnitStreams;
	/** Whether an entry is wanted. It is asked once for each. */
	admits(entry: JournalEntry): boolean;
};

/** Reads a journal from a position onward. It outlasts runs of journalctl, and goes on by cursor. */
export class ForwardReader {
	readonly #context: JournalContext;
	readonly #ordered: OrderedWriter | undefined;
	readonly #saved: SavedJournal | undefined;
	#position: JournalPosition;
	/** Set when the entry of the saved position is gone. Counts then say nothing, and times have to do. */
	#hasLostCount = false;
	#hasFollowed = false;

	constructor(context: JournalContext, start: JournalPosition, inOrder: boolean, saved?: SavedJournal) {
		this.#context = context;
		this.#position = start;
		this.#saved = saved;
		this.#ordered = inOrder ? new OrderedWriter(context.units) : undefined;
	}

	async readToEnd(): Promise<void> {
		await this.#read([]);
		await this.#ordered?.flush();
	}

	async follow(): Promise<never> {
		// An entry shows that a fault is over. A journal that has none can show it only by not failing again.
		const recovery = this.#hasFollowed
			? setTimeout(() => this.#context.channel.status('reading'), HEALTHY_MS)
			: undefined;
		this.#hasFollowed = true;
		await this.#read(['--follow', '--lines=all']).finally(() => clearTimeout(recovery));
		throw new Error('journalctl ended');
	}

	async #read(options: readonly string[]): Promise<void> {
		const {journalctl, channel, signal} = this.#context;
		const {cursor, time} = this.#position;
		// Not --after-cursor, which drops an entry that was never read when the cursor's own is gone.
		const start = cursor === '' ? `--since=@${(time / 1e6).toFixed(6)}` : `--cursor=${cursor}`;
		let isFirst = cursor !== '';
		for await (const entries of journalctl.entries(time > 0 ? [...options, start] : options)) {
			if (signal.aborted) {
				return;
			}

			channel.status('reading');
			if (isFirst && entries[0]!.cursor === cursor) {
				entries.shift();
			} else if (isFirst) {
				this.#noteGap();
			}

			isFirst = false;
			await this.#take(entries);
		}
	}

	#noteGap(): void {
		const {name, sink} = this.#context;
		const time = new Date(this.#position.time / 1000).toISOString();
		sink.notice(`${name}: entries may be missing: the journal no longer has the last one that was read, of ${time}`);
		const counts = [this.#saved?.common, ...(this.#saved?.units.values() ?? [])].map(saved => saved?.count ?? 0);
		this.#hasLostCount = this.#position.count < Math.max(...counts);
		this.#position = {...this.#position, count: Math.max(this.#position.count, ...counts)};
	}

	async #take(entries: readonly JournalEntry[]): Promise<void> {
		const {units, signal, admits} = this.#context;
		const wanted: PlacedEntry[] = [];
		for (const entry of entries) {
			const before = this.#position;
			this.#position = {cursor: entry.cursor, time: entry.time, count: before.count + 1};
			if (!this.#wasRead(entry) && admits(entry)) {
				wanted.push({...entry, before, after: this.#position});
			}
		}

		if (this.#ordered) {
			await this.#ordered.write(wanted, this.#position);
		} else {
			await Promise.all([...byUnit(wanted, units)].map(([unit, ofUnit]) => units.write(unit, ofUnit)));
		}

		if (!signal.aborted) {
			units.reach(this.#position);
		}
	}

	/** Whether the run before this one had the entry that was just counted. */
	#wasRead({unit, time}: JournalEntry): boolean {
		const saved = this.#saved && (this.#saved.units.get(unit) ?? this.#saved.common);
		if (!saved) {
			return false;
		}

		return this.#hasLostCount ? time <= saved.time : this.#position.count <= saved.count;
	}
}

function byUnit(entries: readonly PlacedEntry[], units: UnitStreams): Map<string, PlacedEntry[]> {
	const groups = new Map<string, PlacedEntry[]>();
	for (const entry of entries) {
		const unit = units.nameFor(entry.unit);
		const group = groups.get(unit);
		if (group) {
			group.push(entry);
		} else {
			groups.set(unit, [entry]);
		}
	}

	return groups;
}
