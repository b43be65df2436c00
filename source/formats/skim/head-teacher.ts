import type {Kernel} from '../../kernel/kernel.ts';
import * as memory from '../../kernel/memory.ts';
import {
	DOCKER_ENVELOPE,
	ENVELOPE_BITS,
	HEADER_LAYOUT,
	INNER_LAYOUT_BITS,
	JOURNAL_ENVELOPE,
	JSON_LAYOUT,
	LOGFMT_LAYOUT,
	NO_LAYOUT,
} from '../../records/columns/layouts.ts';
import {NONE, WARN} from '../../records/levels.ts';
import {INFERRED} from '../../records/rows.ts';
import type {FormatDetector} from '../detector.ts';
import type {ProgramMessages} from '../known/catalog.ts';
import {recognizeAmong} from '../known/index.ts';
import {mayHoldAddress} from '../known/programs/refused-client.ts';
import {levelOfNumber} from '../level-words.ts';
import {Line} from '../line.ts';
import type {LogTraits} from '../records/log-traits.ts';
import {SingleLineReader} from '../records/single-line.ts';
import {HEADER, kindAt, PLAIN} from '../records/stack-lines.ts';
import {decodeText} from '../text.ts';
import {Clock} from '../time/clock.ts';
import {docker} from '../wrappers/docker.ts';
import {journal} from '../wrappers/journal.ts';
import {findHead, NEUTRAL_LINE, type Trials} from './heads.ts';
import {formatOfLayout} from './layout.ts';
import {type LineFacts, probe, type TextContext} from './probe.ts';

/** A bit beside the clock's omissions: a time lies in the hour that the end of summer time repeats. */
export const REPEATED_HOUR = 1 << 16;

// Learning a head takes some dozens of reads. A log whose lines never start alike must not be slowed by much.
const FIRST_CREDIT = 1500;
const MOST_CREDIT = 20_000;
const MOST_ANSWERS = 500;
/** For a line that has no head, such as an exception. Its like will come again. */
const PENALTY = 8;
const CREDIT_PER_LINE = 0.25;
const CREDIT_PER_SKIMMED_LINE = 0.02;

// `Reading.program` is these bits, above which stands a number in `knownLists`.
const HAS_FALLBACK_LEVEL = 1;
const MAY_BE_STACK_LINE = 2;
const NEEDS_ADDRESS = 4;
const PROGRAM_BITS = 3;

/** By the numbers that readings know them by. Both are as short as the lists of formats and of programs. */
export const formatNames: string[] = [];
const knownLists: (ProgramMessages | undefined)[] = [undefined];

/** Answers the kernel's questions about the heads of one log's lines. See source/kernel/wasm/heads.ts. */
export class HeadTeacher {
	readonly #kernel: Kernel;
	readonly #traits: LogTraits;
	readonly #reader: SingleLineReader;
	/** Reads changed lines. It has a clock of its own, so that they lead to no notice about the log's times. */
	readonly #trialReader: SingleLineReader;
	/** A line in the kernel's memory. */
	readonly #line: Line;
	readonly #answers = new Map<string, Record<string, boolean>>();
	/** How many more lines it may read in order to learn. */
	#credit = FIRST_CREDIT;

	constructor(kernel: Kernel, scanned: Line, detector: FormatDetector, traits: LogTraits) {
		this.#kernel = kernel;
		this.#traits = traits;
		this.#reader = new SingleLineReader(scanned, detector);
		this.#trialReader = new SingleLineReader(scanned, detector, new Clock(scanned.options));
		this.#line = new Line(scanned.clock, scanned.options);
	}

	/** To be called after each run of the kernel, which ends at a line that is read the slow way. */
	earn(skimmedLines: number): void {
		this.#credit = Math.min(MOST_CREDIT, this.#credit + CREDIT_PER_LINE + skimmedLines * CREDIT_PER_SKIMMED_LINE);
	}

	learnHead(start: number, end: number, mayBeText: boolean, to: number): number {
		if (this.#credit <= 0) {
			return -1;
		}

		const {bytes} = this.#kernel;
		const context = this.#context();
		const trials: Trials = {
			read: text => {
				this.#credit--;
				return probe(this.#trialReader, text, context, this.#traits);
			},
			answersAbout: key =>
				this.#answersAbout(`${context.envelope} ${context.sender?.app} ${context.sender?.level} ${key}`),
		};

		const head = findHead(bytes.toString('latin1', start, end), trials, mayBeText);
		if (head === undefined) {
			this.#credit -= PENALTY;
			return -1;
		}

		bytes.fill(0, to, to + memory.HEAD_SIZE);
		bytes[to + memory.HEAD_CLOCK] = head.clock;
		bytes[to + memory.HEAD_FRACTION_DIGITS] = head.fractionDigits;
		bytes[to + memory.HEAD_OTHER_CLOCK] = head.otherClock;
		bytes[to + memory.HEAD_PREFIX_LENGTH] = head.prefixLength;
		bytes[to + memory.HEAD_INNER_LAYOUT] = head.innerLayout;
		for (const offset of head.digits) {
			bytes[to + memory.HEAD_DIGITS + (offset >> 3)]! |= 1 << (offset & 7);
		}

		return head.length;
	}

	readHead(head: number, start: number, end: number, headEnd: number, to: number): boolean {
		const {bytes, words} = this.#kernel;
		const {clock} = this.#line;
		const {omissionsMet, repeatedHourMet} = clock;
		const context = this.#context();
		const innerLayout = bytes[head + memory.HEAD_INNER_LAYOUT]!;
		clock.omissionsMet = 0;
		clock.repeatedHourMet = false;
		const facts =
			innerLayout === NO_LAYOUT
				? this.#readText(start, end, headEnd, context)
				: this.#readPrefix(start, bytes[head + memory.HEAD_PREFIX_LENGTH]!, innerLayout, context);
		const omissions = clock.omissionsMet | (clock.repeatedHourMet ? REPEATED_HOUR : 0);
		clock.omissionsMet = omissionsMet;
		clock.repeatedHourMet = repeatedHourMet;
		if (facts === undefined) {
			return false;
		}

		const program =
			(this.#numberOfKnown(facts.known) << PROGRAM_BITS) |
			(facts.hasFallbackLevel ? HAS_FALLBACK_LEVEL : 0) |
			(facts.needsAddress ? NEEDS_ADDRESS : 0) |
			(facts.mayBeStackLine ? MAY_BE_STACK_LINE : 0);
		const alwaysNeedsHost = facts.mayBeStackLine || facts.known?.index.findsAlways;
		const traits =
			(facts.zoned ? memory.ZONED_TIME : 0) |
			(facts.outerTimeWins ? memory.OUTER_TIME_WINS : 0) |
			(facts.known === undefined ? 0 : memory.LITERAL_NEEDS_HOST) |
			(facts.needsAddress ? memory.NEEDS_ADDRESS : 0) |
			(facts.standsAlone ? memory.STANDS_ALONE : 0) |
			(alwaysNeedsHost ? memory.NEEDS_HOST : 0);
		const format = numberIn(formatNames, formatNameOf(facts, context));
		const {level, flags, layout, headerLength, clientStart, clientEnd, writers} = facts;
		bytes.writeDoubleLE(facts.time, to + memory.READING_TIME);
		words.set(
			[
				level,
				flags,
				layout,
				headerLength,
				clientStart,
				clientEnd,
				format,
				writers,
				traits,
				omissions,
				program,
				facts.messageFields,
			],
			(to + memory.READING_FACTS) / 4,
		);
		return true;
	}

	/** Runs for many lines of a system log, so it does no more than the search for known messages. */
	checkMessage(address: number, program: number, start: number, end: number): number {
		const {bytes, words} = this.#kernel;
		const line = this.#line;
		const indexed = address / 4;
		const level = words[indexed + memory.LINE_LEVEL]!;
		line.point(bytes, start, end, false);
		const mayBeStackLine = (program & MAY_BE_STACK_LINE) !== 0;
		if (mayBeStackLine) {
			line.forgetText();
			if (kindAt(line, start) !== PLAIN) {
				return memory.NOT_CHECKED;
			}
		}

		const known = knownLists[program >> PROGRAM_BITS];
		const messageStart = words[indexed + memory.LINE_MESSAGE_START]!;
		const messageEnd = words[indexed + memory.LINE_MESSAGE_END]!;
		if (known === undefined || ((program & NEEDS_ADDRESS) !== 0 && !mayHoldAddress(bytes, messageStart, messageEnd))) {
			return mayBeStackLine ? memory.CHECKED : memory.CHECKED_FOR_ALIKE;
		}

		line.clear(messageStart);
		line.messageEnd = messageEnd;
		line.clientStart = words[indexed + memory.LINE_CLIENT_START]!;
		line.clientEnd = words[indexed + memory.LINE_CLIENT_END]!;
		line.level = (program & HAS_FALLBACK_LEVEL) === 0 ? level : NONE;
		line.dependsOnDigits = mayBeStackLine || known.hasDigitsInLiterals;
		recognizeAmong(line, known, line.messageStart);
		if ((line.flags & INFERRED) !== 0) {
			words[indexed + memory.LINE_LEVEL] = line.level;
			words[indexed + memory.LINE_FLAGS]! |= INFERRED;
		}

		words[indexed + memory.LINE_CLIENT_START] = line.clientStart;
		words[indexed + memory.LINE_CLIENT_END] = line.clientEnd;
		words[indexed + memory.LINE_LAYOUT]! |= line.messageFields << 16;
		if (line.fieldsInMessage) {
			bytes[address + memory.LINE_LAYOUT * 4] = NO_LAYOUT;
		}

		// A severe priority has to be weighed against the level of the known message.
		if ((line.flags & INFERRED) !== 0 && level <= WARN) {
			return memory.NOT_CHECKED;
		}

		return line.dependsOnDigits ? memory.CHECKED : memory.CHECKED_FOR_ALIKE;
	}

	#answersAbout(key: string): Record<string, boolean> {
		if (this.#answers.size >= MOST_ANSWERS) {
			this.#answers.clear();
		}

		const answers = this.#answers.get(key) ?? {};
		this.#answers.set(key, answers);
		return answers;
	}

	readsInColumns(layout: number, start: number, end: number): boolean {
		const reader = this.#trialReader;
		const isBare = reader.open(Buffer.from(this.#kernel.bytes.subarray(start, end))) && !reader.lines.wrapper;
		return isBare && reader.classify() === HEADER && reader.line.format === formatOfLayout(layout);
	}

	#readText(start: number, end: number, headEnd: number, context: TextContext): LineFacts | undefined {
		const facts = probe(this.#reader, this.#kernel.bytes.toString('latin1', start, end), context, this.#traits);
		const isText = facts !== undefined && (facts.layout & INNER_LAYOUT_BITS) >= HEADER_LAYOUT;
		return isText && facts.examinedTo <= headEnd - start ? facts : undefined;
	}

	#readPrefix(start: number, length: number, innerLayout: number, context: TextContext): LineFacts | undefined {
		const prefix = this.#kernel.bytes.toString('latin1', start, start + length);
		const facts = probe(this.#reader, prefix + NEUTRAL_LINE, context, this.#traits);
		if (facts === undefined || (facts.layout & INNER_LAYOUT_BITS) !== JSON_LAYOUT || facts.headerLength !== length) {
			return undefined;
		}

		// The kernel weighs two times against each other, and takes no client from a prefix.
		const hasThreeTimes = context.envelope !== 0 && length > 0 && !facts.outerTimeWins;
		const hasClient = facts.clientStart !== facts.clientEnd;
		if (hasThreeTimes || hasClient) {
			return undefined;
		}

		// With no prefix, the format is that of the line which the neutral one stood in for.
		const format = length === 0 ? formatOfLayout(innerLayout) : facts.format;
		return {
			...facts,
			format,
			standsAlone: innerLayout !== LOGFMT_LAYOUT,
			layout: (facts.layout & ENVELOPE_BITS) | innerLayout,
		};
	}

	#numberOfKnown(known: ProgramMessages | undefined): number {
		if (!knownLists.includes(known)) {
			this.#kernel.addLiterals(known!.matchers.flatMap(({literals}) => literals));
		}

		return numberIn(knownLists, known);
	}

	#context(): TextContext {
		const {bytes, run} = this.#kernel;
		const envelope = run.envelope.value;
		if (envelope !== JOURNAL_ENVELOPE) {
			return {envelope, sender: undefined};
		}

		const priority = run.priority.value;
		const app = decodeText(bytes, run.programStart.value, run.programEnd.value);
		return {envelope, sender: {app, level: priority < 0 ? NONE : levelOfNumber(priority)}};
	}
}

function formatNameOf({format}: LineFacts, {envelope}: TextContext): string {
	if (envelope === 0) {
		return format;
	}

	return envelope === DOCKER_ENVELOPE ? docker.name : journal.name;
}

/** The item's place in the list, to which it is added if it is new. */
function numberIn<Item>(list: Item[], item: Item): number {
	const index = list.indexOf(item);
	return index < 0 ? list.push(item) - 1 : index;
}
