import type {Kernel, Question} from '../../kernel/kernel.ts';
import {
	ENVELOPE_PARENT,
	FOREIGN_ROLE,
	KEY_FLAGS,
	KEY_NAME,
	KEY_RANK_OF_NUMBER,
	KEY_RANK_OF_TEXT,
	NO_LOGFMT_KEY,
	NO_PAIR_NAME,
	REFUSED_AS_FIRST_KEY,
	REFUSED_KEY,
	SHAPE_UNUSABLE,
} from '../../kernel/memory.ts';
import type {FieldNames} from '../../kernel/names.ts';
import {pairsIn} from '../../records/columns/fields.ts';
import {NONE} from '../../records/levels.ts';
import {isDigit, ZERO} from '../bytes.ts';
import {startsPair} from '../general/tokens.ts';
import {refusedClientInValue, refusedClientMatcher, tellsOfRefusal} from '../known/programs/refused-client.ts';
import {nameByShape} from '../named/access/trailing.ts';
import {levelOfCell} from '../named/columns/cells.ts';
import {mayHoldStackLine} from '../records/hints.ts';
import {
	clientKey,
	compactTimeKey,
	elasticTimeKey,
	firstErrorKey,
	firstVagueClientKey,
	keyNamed,
	pathKey,
} from '../structured/keys.ts';
import {levelOfTags, levelOfValue, levelOnScale, rankedKey} from '../structured/levels.ts';
import {RANKS, ROLES} from '../structured/roles.ts';
import {readJsonStamp} from '../structured/times.ts';
import {decodeText} from '../text.ts';
import type {Clock} from '../time/clock.ts';
import {NO_DATE} from '../time/stamp.ts';
import {EXPORTED_LINE_KEY} from '../wrappers/exported.ts';
import {describeColumns, writeDuration} from './columns.ts';
import {roleInEnvelope} from './envelope-keys.ts';
import type {HeadTeacher} from './head-teacher.ts';

/** The keys by which a line may be a container's or the journal's envelope. */
const ENVELOPE_FIRST_KEYS = new Set(['log', 'stream', EXPORTED_LINE_KEY]);
const ENVELOPE_KEY = '__REALTIME_TIMESTAMP';

let host: KernelHost | undefined;

/** A thread has one kernel, and so one host. */
export function hostOf(kernel: Kernel): KernelHost {
	host ??= new KernelHost(kernel);
	return host;
}

/** Answers the kernel's questions with the code of the TypeScript readers. See source/kernel/wasm/host.ts. */
export class KernelHost {
	readonly names: FieldNames;
	readonly memory: Buffer;
	/** The clock of the reader whose lines the kernel is reading. */
	clock: Clock | undefined;
	/** That reader's answers about heads. */
	teacher: HeadTeacher | undefined;
	learnShape: (row: number, start: number, end: number, fields: number) => number = () => SHAPE_UNUSABLE;

	constructor(kernel: Kernel) {
		this.names = kernel.names;
		this.memory = kernel.bytes;
		kernel.host = this.#imports(kernel);
		kernel.addLiterals(refusedClientMatcher.literals);
		kernel.run.setSpecialKeys(pathKey, clientKey, elasticTimeKey, compactTimeKey, firstErrorKey, firstVagueClientKey);
	}

	#imports(kernel: Kernel): Record<string, Question> {
		return {
			describeKey: (slot, parent, start, end) => this.#describeKey(slot, parent, start, end),
			readTime: (start, end) => this.#readTime(start, end),
			readWholeTime: (start, end) => (this.clock!.read(this.memory, start) === end ? this.clock!.time : Number.NaN),
			readLevel: (name, programKey, start, end) => this.#readLevel(name, programKey, start, end),
			readTags: (start, end) => levelOfTags(this.memory, start, end),
			nameByShape: (start, end) => this.names.numberOf(nameByShape(decodeText(this.memory, start, end)) ?? 'extra'),
			learnShape: (row, start, end, fields) => this.learnShape(row, start, end, fields),
			describeColumns: (number, layout) => describeColumns(kernel, number, layout),
			readsInColumns: (number, start, end) => this.teacher!.readsInColumns(number, start, end),
			readCellLevel: (start, end) => levelOfCell(this.memory, start, end),
			writeDuration: (number, count, time, to) => writeDuration(kernel, number, count, time, to),
			learnHead: (start, end, mayBeText, head) => this.teacher!.learnHead(start, end, mayBeText !== 0, head),
			readHead: (head, start, end, headEnd, reading) => this.teacher!.readHead(head, start, end, headEnd, reading),
			checkMessage: (line, program, start, end) => this.teacher!.checkMessage(line, program, start, end),
			findRefusedClient: (start, end) => {
				const [from, to] = refusedClientInValue(this.memory, start, end) ?? [start, start];
				return ((from - start) << 16) | (to - from);
			},
			tellsOfRefusal: (start, end) => tellsOfRefusal(this.memory, start, end),
			mayHoldStackLine: (start, end) => mayHoldStackLine({bytes: this.memory, messageStart: start, messageEnd: end}),
		};
	}

	#describeKey(slot: number, parent: number, start: number, end: number): void {
		const {memory, names} = this;
		const text = decodeText(memory, start, end);
		if (parent === ENVELOPE_PARENT) {
			const {role, alias} = roleInEnvelope(text);
			const numbers = [names.numberOf(text), names.numberOf(alias ?? text)] as const;
			this.#writeKey(
				slot,
				numbers[0],
				role === FOREIGN_ROLE || numbers.includes(0) ? REFUSED_KEY : 0,
				role,
				numbers[1],
			);
			return;
		}

		const name = parent === 0 ? text : `${names.text(parent)}.${text}`;
		const number = names.numberOf(name);
		const key = keyNamed(name);
		const flags =
			(number === 0 || name === ENVELOPE_KEY ? REFUSED_KEY : 0) |
			(ENVELOPE_FIRST_KEYS.has(name) ? REFUSED_AS_FIRST_KEY : 0) |
			(startsPair(Buffer.from(`${text}=`), 0) ? 0 : NO_LOGFMT_KEY) |
			(pairsIn(`${text}=1`).has(text) ? 0 : NO_PAIR_NAME);
		const rank = (isNumber: boolean): number => (key < 0 ? ROLES * RANKS : rankedKey(key, isNumber));
		this.#writeKey(slot, number, flags, rank(false), rank(true));
	}

	#writeKey(slot: number, name: number, flags: number, rankOfText: number, rankOfNumber: number): void {
		const {memory} = this;
		memory.writeUInt16LE(name, slot + KEY_NAME * 2);
		memory.writeUInt16LE(flags, slot + KEY_FLAGS * 2);
		memory.writeUInt16LE(rankOfText, slot + KEY_RANK_OF_TEXT * 2);
		memory.writeUInt16LE(rankOfNumber, slot + KEY_RANK_OF_NUMBER * 2);
	}

	#readTime(start: number, end: number): number {
		const clock = this.clock!;
		const {stamp} = clock;
		const found = stamp.read(this.memory, start) >= 0;
		if (found && stamp.kind === NO_DATE) {
			return Number.POSITIVE_INFINITY;
		}

		return (found || readJsonStamp(stamp, this.memory, start, end)) && clock.place() ? clock.time : Number.NaN;
	}

	#readLevel(name: number, programKey: number, start: number, end: number): number {
		const key = keyNamed(this.names.text(name));
		const level = levelOfValue(key, this.memory, start, end);
		const first = this.memory[start]!;
		const isOneDigit = level !== NONE && end === start + 1 && isDigit(first);
		return isOneDigit ? levelOnScale(programKey, key, first - ZERO, level) : level;
	}
}
