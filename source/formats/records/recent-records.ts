import {CLOSED, PENDING, type Rows} from '../../records/rows.ts';
import type {HeadedLine} from './headed-line.ts';
import {LONGEST_GAP} from './limits.ts';
import {ONE_WRITER, WRITERS_IN_HEADERS} from './log-traits.ts';
import {OpenRecord} from './open-record.ts';

const REMEMBERED_LINES = 64;
const POOL_SIZE = LONGEST_GAP + 4;

/** A line that the kernel has read. Its record is made only if a later line reaches back to it. */
type SkimmedLine = {row: number; floor: number; writers: number};

/** The records of a scan's last lines, among which a line finds the one that it may belong to. */
export class RecentRecords {
	/** The number of the current line. */
	lineNumber = 0;
	/** The earliest line that the current one can reach back to. */
	#floor = 0;
	/** The last line that was not from a shared log. No record stays open across such a line. */
	#lastUnshared = 0;
	/** Each recent line's record, by line number. */
	readonly #owners = new Array<OpenRecord | undefined>(REMEMBERED_LINES).fill(undefined);
	/** For the lines that have no record yet. The row is -1 in all others. */
	readonly #skimmed = Array.from({length: REMEMBERED_LINES}, (): SkimmedLine => ({row: -1, floor: 0, writers: 0}));
	/** Fills the record of such a line. */
	#describe: ((record: OpenRecord) => void) | undefined;
	readonly #pool = Array.from({length: POOL_SIZE}, () => new OpenRecord());
	#nextInPool = 0;

	/** Whether a line with no sign of a stack could still join one of the records. */
	get awaitsLines(): boolean {
		const floor = Math.max(this.#lastUnshared, this.lineNumber - LONGEST_GAP - 1, 1);
		return this.#pool.some(record => record.lastLine >= floor && record.takesOrdinaryLines);
	}

	/** The record of the current line, once it has one. */
	get current(): OpenRecord | undefined {
		return this.#ownerOf(this.lineNumber);
	}

	/** The record of the line before the current one. */
	get previous(): OpenRecord | undefined {
		return this.#ownerOf(this.lineNumber - 1);
	}

	/** Forgets every record, and the bytes that they refer to. */
	clear(): void {
		for (let index = 0; index < Math.min(POOL_SIZE, this.lineNumber); index++) {
			this.#pool[index]!.release();
		}

		this.#describe = undefined;
		this.#nextInPool = 0;
		this.lineNumber = 0;
		this.#lastUnshared = 0;
	}

	/** Moves on to the next line. `shared` tells whether it comes from a log that several writers share. */
	advance(shared: boolean): void {
		const number = ++this.lineNumber;
		this.#skimmed[number % REMEMBERED_LINES]!.row = -1;
		this.#lastUnshared = shared ? this.#lastUnshared : number;
		this.#floor = Math.max(1, number - LONGEST_GAP - 1, Math.min(this.#lastUnshared, number - 1));
	}

	/** Takes in the rows from `first` to `end`, which the kernel has made of one line each. */
	addSkimmed(first: number, end: number, writers: number, describe: (record: OpenRecord) => void): void {
		const firstInReach = Math.max(first, end - (writers === ONE_WRITER ? 3 : LONGEST_GAP + 2));
		this.#describe = describe;
		this.lineNumber += firstInReach - first;
		for (let row = firstInReach; row < end; row++) {
			this.advance(writers !== ONE_WRITER);
			const skimmed = this.#skimmed[this.lineNumber % REMEMBERED_LINES]!;
			skimmed.row = row;
			skimmed.floor = this.#floor;
			skimmed.writers = writers;
		}
	}

	/** A record that starts with the current line. The caller fills it. */
	create(): OpenRecord {
		return this.#createAt(this.lineNumber, this.#floor);
	}

	#createAt(lineNumber: number, floor: number): OpenRecord {
		let record: OpenRecord;
		do {
			record = this.#pool[this.#nextInPool]!;
			this.#nextInPool = (this.#nextInPool + 1) % POOL_SIZE;
		} while (record.lastLine > 0 && record.lastLine >= this.lineNumber - LONGEST_GAP - 2);

		record.firstLine = lineNumber;
		record.lastLine = lineNumber;
		record.floor = floor;
		this.#owners[lineNumber % REMEMBERED_LINES] = record;
		return record;
	}

	/** Makes the current line the last of this record. */
	assign(record: OpenRecord): void {
		record.lastLine = this.lineNumber;
		this.#owners[this.lineNumber % REMEMBERED_LINES] = record;
	}

	/** The writer's latest record, if the current line can still join it. */
	find(writer: string, headed?: HeadedLine): OpenRecord | undefined {
		const record = this.#latest(this.lineNumber - 1, this.#floor, writer, headed);
		return record?.open && (record.lastLine === this.lineNumber - 1 || record.shared) ? record : undefined;
	}

	/** The same writer's record before a record of one line, if that line can still turn out to be part of it. */
	findBefore(lone: OpenRecord, headed?: HeadedLine): OpenRecord | undefined {
		const floor = Math.max(lone.floor, this.lineNumber - LONGEST_GAP - 1);
		const writer = lone.shared ? lone.writer : undefined;
		const record = this.#latest(lone.firstLine - 1, floor, writer, headed);
		return record?.open && (record.lastLine === this.lineNumber - 2 || record.shared) ? record : undefined;
	}

	/** Takes a row out of the middle, because its record has become part of another. */
	remove(lone: OpenRecord, rows: Rows): void {
		const {count} = rows;
		rows.count = lone.row;
		for (let row = lone.row + 1; row < count; row++) {
			rows.addFrom(rows, row);
		}

		for (const record of this.#pool) {
			record.row -= Number(record.row > lone.row);
		}

		for (const skimmed of this.#skimmed) {
			skimmed.row -= Number(skimmed.row > lone.row);
		}

		this.#owners[lone.firstLine % REMEMBERED_LINES] = undefined;
		lone.release();
	}

	/** Flags the rows that the lines after the current one could still change, where other rows may follow them. */
	markPending(rows: Rows): void {
		// Most scans end so, and are spared reading those lines again.
		const endsInLoneRows = this.#isSkimmedAlone(this.lineNumber) && this.#isSkimmedAlone(this.lineNumber - 1);
		const last = endsInLoneRows ? undefined : this.current;
		if (last === undefined) {
			return;
		}

		const floor = Math.max(1, this.lineNumber - LONGEST_GAP, Math.min(this.#lastUnshared, last.floor));
		// A wrapped writer's earlier records are out of reach, unless its latest is a line that may belong further up.
		const settledWriters = new Set<string>();
		for (let number = this.lineNumber; number >= floor; number--) {
			const {row, writers} = this.#skimmed[number % REMEMBERED_LINES]!;
			// Such a line settles no other, so it need not be read again.
			if (row >= 0 && writers === WRITERS_IN_HEADERS) {
				rows.flags[row]! |= (rows.flags[row]! & CLOSED) === 0 ? PENDING : 0;
				continue;
			}

			const record = this.#ownerOf(number);
			if (record?.lastLine !== number || settledWriters.has(record.writer)) {
				continue;
			}

			if (record.open && (record.shared || record.row !== rows.count - (this.lineNumber - number) - 1)) {
				rows.flags[record.row]! |= PENDING;
			}

			if (record.writer !== '' && !record.isLoneLine) {
				settledWriters.add(record.writer);
			}
		}
	}

	#isSkimmedAlone(number: number): boolean {
		const skimmed = this.#skimmed[number % REMEMBERED_LINES];
		return number > 0 && skimmed!.row >= 0 && skimmed!.writers === ONE_WRITER;
	}

	#latest(from: number, floor: number, writer: string | undefined, headed?: HeadedLine): OpenRecord | undefined {
		for (let number = from; number >= floor; number--) {
			const record = this.#ownerOf(number);
			if (record?.lastLine !== number || (writer !== undefined && record.writer !== writer)) {
				continue;
			}

			if (headed === undefined || headed.sharesWriterWith(record.firstLineText())) {
				return record;
			}

			// In syslog the header tells the writer. An envelope does so itself, and only its latest record is open.
			if (record.writer !== '') {
				break;
			}
		}

		return undefined;
	}

	#ownerOf(number: number): OpenRecord | undefined {
		if (number <= 0) {
			return undefined;
		}

		const skimmed = this.#skimmed[number % REMEMBERED_LINES]!;
		if (skimmed.row >= 0) {
			const record = this.#createAt(number, skimmed.floor);
			record.row = skimmed.row;
			record.shared = skimmed.writers !== ONE_WRITER;
			skimmed.row = -1;
			this.#describe!(record);
		}

		return this.#owners[number % REMEMBERED_LINES];
	}
}
