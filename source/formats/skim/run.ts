import {type Kernel, kernelFor} from '../../kernel/kernel.ts';
import {FORMAT_COUNTS, LINE_SIZE} from '../../kernel/memory.ts';
import {copyFromKernel} from '../../kernel/rows.ts';
import {ACCESS_LAYOUT, NO_LAYOUT} from '../../records/columns/layouts.ts';
import {WARN} from '../../records/levels.ts';
import {HEADED, OPAQUE, type Rows, STACKED} from '../../records/rows.ts';
import {MINUTE} from '../../support/duration.ts';
import type {FormatDetector} from '../detector.ts';
import type {Line} from '../line.ts';
import {formats} from '../list.ts';
import {request as requestFormat} from '../named/request.ts';
import type {FormatCounts} from '../records/format-counts.ts';
import type {LogTraits} from '../records/log-traits.ts';
import {formatNames, HeadTeacher, REPEATED_HOUR} from './head-teacher.ts';
import {hostOf} from './host.ts';
import {hasLayout} from './layout.ts';

/** What the lines of a run are like, going by a line before them. */
export type RunKind = {
	/** Undefined for a line in an envelope. */
	readonly format: string | undefined;
	/** As in `Line`. */
	readonly columnLayout: number;
	readonly writers: number;
};

/** Where the lines that a run may take lie in the scanned buffer. */
type RunRange = {
	readonly start: number;
	readonly limit: number;
	/** Whether a line may belong to a stack whose lines have headers, though it has no hint of one. */
	readonly isNearStack: boolean;
};

/** With other digits, such a line of a stack could have a header. */
const mayStateTime = /\n\S.*?(?:\d([-/:])\d+\1\d|\b\d{8,}\b)/;

let skimmerCount = 0;

/**
 * Has the kernel scan runs of ordinary lines, each of which starts a record. Nearly all lines of a large log pass here,
 * and are spared the search for envelopes, formats and stacks.
 */
export class Skimmer {
	readonly #line: Line;
	readonly #detector: FormatDetector;
	readonly #traits: LogTraits;
	readonly #counts: FormatCounts;
	/** Keeps this log's heads apart from the others', since each reader has learned its own log's habits. */
	readonly #number = skimmerCount++;
	#teacher: HeadTeacher | undefined;
	#suitsHeads: boolean | undefined;
	/** The buffer of the scan, until the kernel has been asked to take it. */
	#input: Buffer | undefined;
	#kernel: Kernel | undefined;

	constructor(line: Line, detector: FormatDetector, traits: LogTraits, counts: FormatCounts) {
		this.#line = line;
		this.#detector = detector;
		this.#traits = traits;
		this.#counts = counts;
	}

	/** Without `input`, it skims nothing. */
	open(input?: Buffer): void {
		this.#input = this.#detector.skims ? input : undefined;
		this.#kernel = undefined;
	}

	/** Whether it can skim. The kernel is given the bytes only when this is first asked. */
	isReady(): boolean {
		if (this.#input !== undefined) {
			this.#kernel = kernelFor(this.#input);
			this.#input = undefined;
		}

		return this.#kernel !== undefined;
	}

	/** Adds the rows of a run, up to the first line that the kernel refuses. Returns how many. */
	skim({format, columnLayout, writers}: RunKind, range: RunRange, rows: Rows): number {
		const {start, limit, isNearStack} = range;
		const kernel = this.#kernel!;
		const {run} = kernel;
		const {clock} = this.#line;
		const isStructured = format === 'json' || format === 'logfmt';
		hostOf(kernel).clock = clock;
		clock.hasOuterTime = false;
		let count: number;
		const requestLayout = format === 'access' ? ACCESS_LAYOUT : columnLayout;
		this.#teacher ??= new HeadTeacher(kernel, this.#line, this.#detector, this.#traits);
		hostOf(kernel).teacher = this.#teacher;
		if (format === 'logfmt' && isNearStack) {
			count = 0;
		} else if (isStructured || (format !== undefined && requestLayout !== NO_LAYOUT)) {
			const read = format === 'json' ? run.readJsonLines : run.readLogfmtLines;
			count = isStructured ? read(start, limit) : run.readTextLines(-requestLayout, 0, writers, start, limit, false);
			this.#counts.add(format, count);
		} else {
			count = this.#skimByHeads(kernel, writers, range);
		}

		if (count > 0) {
			copyFromKernel(kernel, count, rows);
			// The kernel keeps the fields of these for columns.
			kernel.scannedEnd += isStructured ? count * LINE_SIZE : 0;
		}

		return count;
	}

	/** For a record whose later lines have no headers. If they are a stack, the kernel joins their like by itself from now on. */
	teachStack({start, end, level, flags, layout}: Rows, row: number): void {
		const {bytes, run} = this.#kernel!;
		const isPlain = (flags[row]! & (HEADED | STACKED | OPAQUE)) === (HEADED | STACKED) && layout[row] !== NO_LAYOUT;
		if (isPlain && level[row]! <= WARN && !mayStateTime.test(bytes.toString('latin1', start[row], end[row]))) {
			run.learnStack(this.#number, level[row]!, start[row]!, end[row]!);
		}
	}

	#skimByHeads(kernel: Kernel, writers: number, {start, limit, isNearStack}: RunRange): number {
		const {clock, options} = this.#line;
		const {run, words} = kernel;
		this.#suitsHeads ??= suitsHeads(this.#counts.counts);
		if (!this.#suitsHeads) {
			return 0;
		}

		// A time without a year or a date is placed by the present, which moves on for a stream.
		const epoch = options.modified === undefined ? Math.floor(Date.now() / MINUTE) : 0;
		const count = run.readTextLines(this.#number, epoch, writers, start, limit, isNearStack);
		this.#teacher!.earn(count);
		if (count === 0) {
			return 0;
		}

		const omissions = run.omissionsMet.value;
		clock.omissionsMet |= omissions & ~REPEATED_HOUR;
		clock.repeatedHourMet ||= (omissions & REPEATED_HOUR) !== 0;
		for (const [number, format] of formatNames.entries()) {
			this.#counts.add(format, words[FORMAT_COUNTS / 4 + number]!);
			words[FORMAT_COUNTS / 4 + number] = 0;
		}

		return count;
	}
}

/**
 * False for a log in a format such as dpkg's, which goes by all of a line. One odd line that it turns away would teach
 * the kernel a head that its own lines have too. Requests need no such care, since the kernel looks for their signs.
 */
function suitsHeads(counts: ReadonlyMap<string, number>): boolean {
	const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);
	const wholeLineFormats = formats.filter(format => format !== requestFormat && !hasLayout(format.name));
	return sum(wholeLineFormats.map(({name}) => counts.get(name) ?? 0)) * 10 <= sum([...counts.values()]);
}
