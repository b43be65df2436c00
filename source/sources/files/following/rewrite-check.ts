import {attempt} from '../../../support/errors.ts';
import {statPath} from '../disk/stat.ts';
import {type Predecessor, RewriteComparison} from '../rewrites/comparison.ts';
import {type Landmarks, timeReader} from '../rewrites/landmarks.ts';
import type {Verdict} from '../rewrites/verdict.ts';
import type {FileContent} from './content.ts';
import type {FollowContext} from './context.ts';
import type {Generation} from './generation.ts';
import type {PlainText} from './plain-text.ts';
import {asPredecessor, earlierGenerations, landmarksBefore} from './predecessors.ts';

const READ_SIZE = 64 * 1024;

/** Compares a new generation with those before it, once it has text. */
export class RewriteCheck {
	readonly #generation: Generation;
	readonly #earlier: readonly Generation[];
	readonly #plain: PlainText;
	readonly #context: FollowContext;
	readonly #isJustWritten: boolean;
	#comparison: RewriteComparison | undefined;
	#answer!: (isRewrite: boolean) => void;
	/** Whether the file goes on from an earlier one's lines. An empty file does not. */
	readonly isRewrite = new Promise<boolean>(resolve => {
		this.#answer = resolve;
	});

	private constructor(generation: Generation, earlier: Generation[], plain: PlainText, context: FollowContext) {
		this.#generation = generation;
		this.#earlier = earlier;
		this.#plain = plain;
		this.#context = context;
		this.#isJustWritten = context.hasStarted;
		if (generation.size === 0) {
			this.#answer(false);
		}
	}

	/** Undefined when there is nothing that it could be a rewrite of. */
	static of(generation: Generation, plain: PlainText, context: FollowContext): RewriteCheck | undefined {
		const earlier = earlierGenerations(generation, context.seen);
		return earlier.length > 0 ? new RewriteCheck(generation, earlier, plain, context) : undefined;
	}

	get isWaiting(): boolean {
		return this.#comparison?.isWaiting ?? false;
	}

	/** Whether another `run` could give another answer. */
	get isDue(): boolean {
		return !this.#comparison || this.isWaiting || this.#comparison.isBehind(this.#generation.size);
	}

	/** The landmarks of the generation that had the path and is gone, for a checkpoint that comes before the answer. */
	get replaced(): Landmarks | undefined {
		const {origin} = this.#generation;
		const gone = this.#earlier.find(old => old.origin === origin && (old.isLost || old.isDeleted) && !old.archive);
		return gone && landmarksBefore(gone, gone.delivered, this.#context.options);
	}

	async run(content: FileContent): Promise<Verdict | 'new' | 'undecided'> {
		const generation = this.#generation;
		if (generation.isLost) {
			return 'new';
		}

		this.#comparison ??= this.#compare(content);
		await this.#comparison.readUpTo(generation.size, this.#context.signal);
		const isAtPath = attempt(() => statPath(generation.origin))?.id === generation.id;
		const verdict = this.#comparison.decide(generation.modified, isAtPath && !generation.isFinal);
		if (verdict !== 'undecided') {
			this.#answer(verdict !== 'new' && verdict.kind === 'read');
		}

		return verdict;
	}

	async end(): Promise<void> {
		this.#answer(false);
		await this.#comparison?.end();
	}

	#compare(content: FileContent): RewriteComparison {
		const generation = this.#generation;
		const {options} = this.#context;
		const predecessors: Predecessor[] = this.#earlier.flatMap(old => asPredecessor(old, generation, options) ?? []);
		const text =
			content.kind === 'plain'
				? {start: generation.head.at, decoding: undefined, read: this.#plain.read}
				: {start: 0, decoding: {encoding: options.encoding}, read: generation.read.bind(generation)};
		const file = {
			...text,
			readSize: READ_SIZE,
			isDocument: content.kind === 'document',
			isJustWritten: this.#isJustWritten,
		};
		return new RewriteComparison(file, predecessors, timeReader(options));
	}
}
