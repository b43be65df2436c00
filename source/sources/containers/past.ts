import type {Channel} from '../types.ts';
import {type ContainerClient, type ListedContainer, OUTPUTS, type OutputName} from './client.ts';
import {type ContainerLine, stampAt, type TimeText} from './lines.ts';
import {ALL_TIES, OutputStream} from './output.ts';

/** How many of a container's last lines are read first. */
export const TAIL_LINES = 1000;
const MOST_HELD_TIES = 10_000;

/** Where the lines that have been read begin: at the last `ties` of those with this time. */
type Boundary = {readonly stamp: TimeText; ties: number};

/** The part of a container's log that lies before its last lines. It is read in the background, as far as is wanted. */
export class ContainerPast {
	/** Whether the last lines may not have been the whole log. */
	isLong = false;
	readonly #boundaries = new Map<OutputName, Boundary>();
	#tailLines = 0;
	#tailBytes = 0;
	#hasLeftOut = false;

	/** The time of the oldest of the last lines. */
	get tailStart(): TimeText {
		return [...this.#boundaries.values()].map(({stamp}) => stamp).sort()[0] ?? '';
	}

	/** Notes some of the last lines. */
	seeTail(output: OutputName, lines: readonly ContainerLine[]): void {
		for (const {stamp, text} of lines) {
			const boundary = this.#boundaries.get(output) ?? {stamp, ties: 0};
			boundary.ties += Number(stamp === boundary.stamp);
			this.#boundaries.set(output, boundary);
			this.#tailLines++;
			this.#tailBytes += text.length;
		}

		// Docker counts each 16 KB of a long line as a line.
		this.isLong = this.#tailLines + this.#tailBytes / (16 * 1024) >= TAIL_LINES;
	}

	/** The last lines have all been seen. Those before `earliest` were left out. */
	endTail(earliest: TimeText): void {
		const {tailStart} = this;
		this.#hasLeftOut = this.#tailLines > 0 && tailStart < earliest;
		for (const output of OUTPUTS) {
			const boundary = this.#boundaries.get(output) ?? {stamp: tailStart, ties: 0};
			this.#boundaries.set(output, boundary.stamp < earliest ? {stamp: earliest, ties: ALL_TIES} : boundary);
		}
	}

	hasLinesSince(since: TimeText): boolean {
		const isUnread = ({stamp, ties}: Boundary): boolean => stamp > since || (stamp === since && ties < ALL_TIES);
		return (this.isLong || this.#hasLeftOut) && [...this.#boundaries.values()].some(isUnread);
	}

	async read(
		client: ContainerClient,
		{id, name}: ListedContainer,
		channel: Channel,
		since: TimeText,
		signal: AbortSignal,
	): Promise<void> {
		const until = Math.max(...[...this.#boundaries.values()].map(({stamp}) => Date.parse(stamp))) + 1000;
		const rangeOf = (output: OutputName): LineRange => {
			const end = this.#boundaries.get(output)!;
			this.#boundaries.set(output, {stamp: since, ties: ALL_TIES});
			return new LineRange(new OutputStream({channel, container: name, output, live: false}), since, end);
		};

		const ranges = {stdout: rangeOf('stdout'), stderr: rangeOf('stderr')};
		const options = ['--since', since, '--until', stampAt(until)];
		try {
			await client.logs(id, options, signal, (output, lines) => ranges[output].take(lines));
		} finally {
			await Promise.all(OUTPUTS.map(output => ranges[output].end()));
		}
	}
}

/** The lines of one output from a time up to a boundary. */
class LineRange {
	readonly #output: OutputStream;
	readonly #since: TimeText;
	readonly #end: Boundary;
	/** Lines with the boundary's own time. Which of them were read before shows only when all have come. */
	readonly #ties: ContainerLine[] = [];

	constructor(output: OutputStream, since: TimeText, end: Boundary) {
		this.#output = output;
		this.#since = since;
		this.#end = end;
	}

	async take(lines: readonly ContainerLine[]): Promise<void> {
		const {stamp: endStamp, ties} = this.#end;
		const older = lines.filter(({stamp}) => stamp < endStamp);
		if (ties < ALL_TIES) {
			this.#ties.push(...lines.filter(({stamp}) => stamp === endStamp));
		}

		const overflow = this.#ties.splice(0, Math.max(0, this.#ties.length - MOST_HELD_TIES));
		await this.#output.take([...older, ...overflow], this.#since);
	}

	async end(): Promise<void> {
		await this.#output.take(this.#ties.slice(0, Math.max(0, this.#ties.length - this.#end.ties)), this.#since);
		await this.#output.stream.end();
	}
}
