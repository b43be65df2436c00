import {loadConfig} from '../../config/load.ts';
import type {Engine} from '../../engine/engine.ts';
import {grownText} from '../../engine/growth.ts';
import {compileQuery} from '../../query/index.ts';
import {scopeOf} from '../../query/scope.ts';
import type {Source} from '../../sources/types.ts';
import {wantsColour} from '../../terminal/style.ts';
import type {printFlags} from '../flags/own.ts';
import {overdue, warn} from '../lifetime.ts';
import {openEngine, reportTrouble, type SessionFlags} from '../session.ts';
import {Stdout} from '../stdout.ts';
import type {FlagValues} from '../types.ts';
import {ContextPrinter, contextSizesOf} from './context.ts';
import {RecordPrinter} from './records.ts';

export type PrintFlags = SessionFlags & FlagValues<typeof printFlags>;

// Text can simply go on when a stack comes late. An object cannot, so JSON waits longer for one.
const SETTLE_MS = {text: 100, json: 1000};
const UNFINISHED_MS = 2000;
const STOP_DEADLINE_MS = 1000;
const FIELD_CHECK_MS = 1000;

export async function run(
	input: readonly string[],
	flags: PrintFlags,
	signal: AbortSignal,
	sources?: readonly Source[],
): Promise<void> {
	const config = await loadConfig(flags.config);
	const sizes = contextSizesOf(flags);
	const asked = scopeOf(flags);
	// To show the records around a match, the engine has to pass on those that do not match too.
	const contextQuery = sizes && compileQuery(asked.filter!, asked.now);
	const scope = contextQuery ? {...asked, filter: undefined} : asked;
	const engine = await openEngine(input, flags, config, {
		sources,
		scope,
		fields: contextQuery?.fields,
		follow: flags.follow ?? false,
		backlog: 'ordered',
		seeks: true,
		skipsDurations: !contextQuery?.fields.includes('@duration'),
		settleAfter: flags.json || flags.filter ? SETTLE_MS.json : SETTLE_MS.text,
		settleUnfinishedAfter: flags.follow ? UNFINISHED_MS : undefined,
	});

	const stdout = new Stdout();
	const printer = new RecordPrinter(stdout, {
		json: flags.json ?? false,
		colour: process.stdout.isTTY && wantsColour(),
		namesSources: () => engine.channelCount > 1,
		groupOf: flags.groups ? (batch, index) => `g${engine.miner.groupOf(batch, index).id}` : undefined,
	});
	const context = contextQuery && new ContextPrinter(stdout, printer, contextQuery, sizes, flags.json ? '' : '--\n');
	reportTrouble(engine);
	engine.onSettled(batch => {
		(context ?? printer).print(batch);
		return stdout.draining;
	});
	engine.onGrown((batch, _, from) => {
		const rest = grownText(batch, from);
		const matches = engine.filter?.select(batch)[0] !== 0 && contextQuery?.select(batch)[0] !== 0;
		if (rest !== '' && (matches || context?.printedLast)) {
			stdout.write(printer.format(batch, 0, {rest, context: !matches || undefined}));
		}
	});
	const nameMissingFields = missingFieldReporter(engine);
	await Promise.race([engine.run(signal), overdue(signal, STOP_DEADLINE_MS)]);
	stdout.flush();
	nameMissingFields();
}

/** Returns what to call at the end. While following there is no end, so it also speaks once the backlog is read. */
function missingFieldReporter(engine: Engine): () => void {
	let reported = false;
	const report = (): void => {
		for (const note of reported ? [] : engine.fieldCheck.notes()) {
			warn(note);
		}

		reported = true;
		clearInterval(timer);
	};

	const reportOnceCaughtUp = (): void => {
		if (engine.backlogDone && engine.records > 0) {
			report();
		}
	};

	const timer = engine.options.follow ? setInterval(reportOnceCaughtUp, FIELD_CHECK_MS).unref() : undefined;
	return report;
}
