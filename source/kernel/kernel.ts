import {endOfRows, type ScannedRows} from '../records/columns/reader.ts';
import {debug} from '../support/debug.ts';
import {causeOf} from '../support/errors.ts';
import {KERNEL_CODE} from './code.ts';
import {INPUT_SIZE, LINES, MOST_KEYS, MOST_NAMES, MOST_SHAPES, OUTPUT} from './memory.ts';
import {FieldNames} from './names.ts';

const NEWLINE = 10;

/** A function that the kernel imports. It is given up to five numbers. */
export type Question = (a: number, b: number, c: number, d: number, e: number) => unknown;

type Counter = {readonly value: number};

/** See source/kernel/wasm/index.ts. */
type KernelExports = {
	readonly memory: {readonly buffer: ArrayBuffer};
	readonly keyCount: Counter;
	readonly shapeCount: Counter;
	readonly leftCount: Counter;
	readonly spanCount: Counter;
	readonly pairCount: Counter;
	readonly newCount: Counter;
	readonly nextLine: Counter;
	readonly nextPeeled: Counter;
	readonly omissionsMet: Counter;
	readonly envelope: Counter;
	readonly priority: Counter;
	readonly programStart: Counter;
	readonly programEnd: Counter;
	readonly printedLength: Counter;
	setSpecialKeys(...keys: number[]): void;
	forgetInput(): void;
	forgetNames(): void;
	readJsonLines(start: number, limit: number): number;
	readLogfmtLines(start: number, limit: number): number;
	readTextLines(
		reader: number,
		epoch: number,
		writers: number,
		start: number,
		limit: number,
		isNearStack: boolean,
	): number;
	learnStack(reader: number, level: number, start: number, end: number): void;
	addLiteral(start: number): void;
	findTimeSpans(base: number, count: number): number;
	writeRows(address: number, count: number): void;
	indexRows(count: number, scannedEnd: number, reader: number): void;
	fillColumn(count: number, name: number): number;
	fillMessages(count: number): number;
	markNames(count: number, skipsUrls: boolean): void;
	countSpans(base: number, count: number, table: number, slots: number, weight: number, ...room: number[]): number;
	listCounts(table: number, size: number, least: number): number;
	listLabels(from: number, end: number): number;
	printJson(from: number, count: number, openingLength: number, streamFieldsLength: number): number;
	findText(from: number, end: number, length: number, first: number, second: number, ignoreCase: boolean): number;
};

// TypeScript describes WebAssembly only together with a browser's globals.
declare const WebAssembly: {
	Module: {new (code: Uint8Array): object; imports(module: object): {name: string}[]};
	Instance: new (module: object, imports: object) => {exports: KernelExports};
};

// Starting the kernel takes a few milliseconds, which a short log and the first screen should not wait for.
const BYTES_BEFORE_START = 256 * 1024;
// Keys that never repeat would otherwise be learned, and forgotten, for every input.
const INPUTS_BETWEEN_RESETS = 64;

let kernel: Kernel | undefined;
let reserved: Kernel | undefined;
let unavailable = false;
let bytesOffered = 0;

/**
 * This thread's instance of the WebAssembly kernel, and the bytes that it holds a copy of. It only saves time: whatever
 * it refuses, or everything where it cannot run, is read by the TypeScript readers with the same result.
 */
export class Kernel {
	readonly run: KernelExports;
	readonly names = new FieldNames();
	/** Answers the questions of source/kernel/wasm/host.ts. Whoever has the kernel read lines sets it first. */
	host: Readonly<Record<string, Question>> = {};
	readonly bytes: Buffer;
	readonly words: Int32Array;
	readonly #buffer: ArrayBuffer;
	/** The buffer that it holds a copy of, from `inputStart` to `inputEnd`. */
	input: Buffer | undefined;
	inputStart = 0;
	inputEnd = 0;
	/** Past the last line that the scan of the input has left in memory. */
	scannedEnd = LINES;
	/** The rows whose lines `ROW_LINE` lists. */
	indexed: object | undefined;
	/** The input's labels, cached. */
	labels: readonly string[] | undefined;
	#inputsSinceReset = 0;

	constructor() {
		const module = new WebAssembly.Module(Buffer.from(KERNEL_CODE, 'base64'));
		const questions = WebAssembly.Module.imports(module).map(({name}): [string, Question] => [
			name,
			(a, b, c, d, e) => this.host[name]!(a, b, c, d, e),
		]);
		this.run = new WebAssembly.Instance(module, {host: Object.fromEntries(questions)}).exports;
		const {buffer} = this.run.memory;
		this.#buffer = buffer;
		this.bytes = Buffer.from(buffer);
		this.words = new Int32Array(buffer);
	}

	holds(input: Buffer, start: number, end: number): boolean {
		return this.input === input && start >= this.inputStart && end <= this.inputEnd;
	}

	load(input: Buffer, start: number, end: number): void {
		this.bytes.set(input.subarray(start, end), start);
		// The kernel's loops stop at a newline.
		this.bytes[end] = NEWLINE;
		this.input = input;
		this.inputStart = start;
		this.inputEnd = end;
		this.labels = undefined;
		this.forgetLines();
		if (++this.#inputsSinceReset >= INPUTS_BETWEEN_RESETS && this.#isNearlyFull()) {
			this.run.forgetNames();
			this.names.clear();
			this.#inputsSinceReset = 0;
		}
	}

	/** Its memory from `address` on as `count` numbers of this many bytes, of the type that `Rows` has for that size. */
	view(size: number, address: number, count: number): Uint8Array | Uint16Array | Int32Array | Float64Array {
		const type = size === 4 ? Int32Array : size === 8 ? Float64Array : size === 2 ? Uint16Array : Uint8Array;
		return new type(this.#buffer, address, count);
	}

	/** The kernel leaves to the host the messages that may hold one of these. */
	addLiterals(literals: readonly string[]): void {
		for (const literal of literals) {
			this.bytes.write(literal, OUTPUT, 'latin1');
			this.run.addLiteral(OUTPUT);
		}
	}

	forgetLines(): void {
		this.run.forgetInput();
		this.scannedEnd = LINES;
		this.indexed = undefined;
	}

	#isNearlyFull(): boolean {
		const {keyCount, shapeCount} = this.run;
		const shares = [keyCount.value / MOST_KEYS, shapeCount.value / MOST_SHAPES, this.names.size / MOST_NAMES];
		return Math.max(...shares) > 0.9;
	}
}

/**
 * The kernel with this range of these bytes as its input. Undefined where it cannot take them, or would not pay yet.
 * A merge of sources asks for a few rows of each in turn, so no more is copied than is asked for.
 */
export function kernelFor(input: Buffer, start = 0, end = input.length): Kernel | undefined {
	if (kernel?.holds(input, start, end)) {
		return kernel;
	}

	bytesOffered += end - start;
	if (input.length > INPUT_SIZE || (!kernel && (bytesOffered < BYTES_BEFORE_START || !startKernel()))) {
		return undefined;
	}

	kernel!.load(input, start, end);
	return kernel;
}

/** As `kernelFor`, with the range of these rows. */
export function kernelForRows(scanned: ScannedRows): Kernel | undefined {
	const {bytes, rows} = scanned;
	const holdsRows = kernel?.input === bytes && (kernel.indexed === scanned || kernel.holds(bytes, 0, bytes.length));
	return holdsRows ? kernel : kernelFor(bytes, rows.start[0], endOfRows(scanned));
}

/** The kernel, if it has been started. */
export function runningKernel(): Kernel | undefined {
	return kernel;
}

/** The kernel, only if it holds these bytes already. */
export function kernelHolding(input: Buffer): Kernel | undefined {
	return kernel?.input === input ? kernel : undefined;
}

/** To be called when a buffer may have other bytes than when the kernel last saw it. */
export function noteRefilled(input: Buffer): void {
	if (kernel?.input === input) {
		kernel.input = undefined;
	}
}

/** False where WebAssembly is turned off, the processor has no SIMD, or address space is limited. */
export function startKernel(): boolean {
	reserveKernel();
	kernel = reserved;
	return kernel !== undefined;
}

/** Takes the kernel's address space now. It is still used only once that pays. */
export function reserveKernel(): void {
	try {
		reserved ??= unavailable ? undefined : new Kernel();
	} catch (error) {
		unavailable = true;
		debug('kernel', `reading without WebAssembly: ${causeOf(error)}`);
	}
}
