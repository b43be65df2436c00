import {randomUUID} from 'node:crypto';
import {setMaxListeners} from 'node:events';
import {loadConfig} from '../config/load.ts';
import {generate} from '../generator/generate.ts';
import {type Mode, modes} from '../generator/streams.ts';
import {openTarget} from '../generator/targets/index.ts';
import {causeOf, Failure, UsageError} from '../support/errors.ts';
import type {generalFlags} from './flags/common.ts';
import type {generateFlags} from './flags/own.ts';
import type {FlagValues} from './types.ts';

type GenerateFlags = FlagValues<typeof generalFlags & typeof generateFlags>;
type FakeSource = {readonly mode: Mode; readonly output: string};

export async function run(input: readonly string[], flags: GenerateFlags, signal: AbortSignal): Promise<void> {
	const {count, rate, seed = randomUUID()} = flags;
	const start = flags.start === undefined ? undefined : Date.parse(flags.start);
	need(input.length === 0, `generate takes no arguments; to write there, say -o ${input[0]}`);
	need(count === undefined || (Number.isSafeInteger(count) && count >= 0), '--count needs a whole number from 0 up');
	need(rate === undefined || rate > 0, '--rate needs a number above 0');
	need(!flags.output?.includes(''), '--output needs a target');
	need(!Number.isNaN(start), `--start needs a time such as 2026-01-02T03:04:05Z, not "${flags.start}"`);
	const {generator = {}, kafka} = await loadConfig(flags.config);
	const sources = (flags.mode || flags.output ? undefined : generator.sources) ?? pair(flags);
	setMaxListeners(0, signal);
	await Promise.all(
		sources.map(async ({mode, output}, index) => {
			try {
				const target = await openTarget(output, {signal, kafka});
				for await (const lines of generate({mode, seed: `${seed} ${index}`, count, rate, start}, generator, signal)) {
					await target.write(lines);
				}

				await target.close();
			} catch (error) {
				if (!signal.aborted) {
					// A closed stdout is `| head`, which ends quietly.
					throw error instanceof Failure || output === '-' ? error : new Failure(`${output}: ${causeOf(error)}`);
				}
			}
		}),
	);
}

/** The first `-m` goes with the first `-o`, and so on. A single one of either goes with all of the other. */
function pair({mode: given = ['access'], output: outputs = ['-']}: GenerateFlags): FakeSource[] {
	need(
		given.length === outputs.length || given.length === 1 || outputs.length === 1,
		`${given.length} modes do not pair with ${outputs.length} targets; give one -o for each -m`,
	);
	return Array.from({length: Math.max(given.length, outputs.length)}, (_, index) => {
		const mode = given[index] ?? given[0]!;
		need(Object.hasOwn(modes, mode), `--mode is access or error, not "${mode}"`);
		return {mode: mode as Mode, output: outputs[index] ?? outputs[0]!};
	});
}

function need(condition: boolean, message: string): void {
	if (!condition) {
		throw new UsageError(message);
	}
}
