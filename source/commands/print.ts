import {loadConfig} from '../config/load.ts';
import {decodeText} from '../formats/text.ts';
import type {Batch} from '../records/batch.ts';
import {toJson} from '../records/json.ts';
import type {Source} from '../sources/types.ts';
import {cleanJson, cleanLine, cleanText} from '../support/clean.ts';
import {colourLevel, wantsColour} from '../terminal/style.ts';
import type {printFlags} from './flags/common.ts';
import {overdue} from './lifetime.ts';
import {openEngine, reportTrouble, type SessionFlags} from './session.ts';
import {Stdout} from './stdout.ts';
import type {FlagValues} from './types.ts';

export type PrintFlags = SessionFlags & FlagValues<typeof printFlags>;

// Text can simply go on when a stack comes late. An object cannot, so JSON waits longer for one.
const SETTLE_MS = {text: 100, json: 1000};
const UNFINISHED_MS = 2000;
const STOP_DEADLINE_MS = 1000;

export async function run(
	input: readonly string[],
	flags: PrintFlags,
	signal: AbortSignal,
	sources?: readonly Source[],
): Promise<void> {
	const stdout = new Stdout();
	const colour = process.stdout.isTTY && wantsColour();
	const engine = await openEngine(input, flags, await loadConfig(flags.config), {
		sources,
		follow: flags.follow ?? false,
		backlog: 'ordered',
		settleAfter: flags.json || flags.filter ? SETTLE_MS.json : SETTLE_MS.text,
		settleUnfinishedAfter: flags.follow ? UNFINISHED_MS : undefined,
		onExtended(batch, from) {
			const rest = decodeText(batch.bytes, from, batch.rows.end[0]!).replace(/\r?\n$/, '');
			if (rest !== '' && engine.filter?.select(batch)[0] !== 0) {
				void stdout.write(format(batch, 0, rest));
			}
		},
	});

	/** `rest` is the late part of a record that was already printed. */
	function format(batch: Batch, index: number, rest?: string): string {
		const record = batch.record(index);
		const group = flags.groups ? `g${engine.miner.groupOf(batch, index).id}` : undefined;
		if (flags.json) {
			const json = toJson(batch.source, record);
			const shown = rest === undefined ? json : {...json, message: rest, raw: rest, continues: true};
			return `${cleanJson(group ? {...shown, group} : shown)}\n`;
		}

		const source = engine.channelCount > 1 ? `${cleanLine(batch.source)}: ` : '';
		const text = cleanText(rest ?? record.raw) + (record.cut ? ' [cut]' : '');
		return `${source}${group ? `${group} ` : ''}${colour ? colourLevel(record.level, text) : text}\n`;
	}

	reportTrouble(engine);
	engine.onSettled(batch => {
		let text = '';
		for (let index = 0; index < batch.count; index++) {
			text += format(batch, index);
		}

		return stdout.write(text);
	});
	await Promise.race([engine.run(signal), overdue(signal, STOP_DEADLINE_MS)]);
	stdout.flush();
}
