import {describeRepeats, repeatsIn} from '../../analysis/repeats.ts';
import {describeDropped} from '../../analysis/table/cells.ts';
import type {ListedRow} from '../../analysis/table/compared.ts';
import {sortByKey, sortByValue} from '../../analysis/table/rows.ts';
import {loadConfig} from '../../config/load.ts';
import {describeStrays} from '../../stats/time-span.ts';
import {cleanLine} from '../../support/clean.ts';
import {warn} from '../lifetime.ts';
import {hasResult} from '../scan.ts';
import {mayHaveSeveralSources} from '../session.ts';
import {Stdout} from '../stdout.ts';
import {countComparedTable, countTable} from './count.ts';
import {csvLines, jsonParts, type TableResult} from './data.ts';
import {requestOf, type TableFlags, type TableOrder} from './request.ts';
import {textLines} from './text.ts';

export async function run(input: readonly string[], flags: TableFlags, signal: AbortSignal): Promise<void> {
	const request = requestOf(flags, mayHaveSeveralSources(input, flags));
	const command = {input, flags, signal, config: await loadConfig(flags.config)};
	const {against} = flags;
	const counted = await (against === undefined
		? countTable(request, command)
		: countComparedTable(against, request, command));
	const {engine, table} = counted;
	if (!hasResult(engine, signal, 'table')) {
		return;
	}

	const rows = sorted(counted.rows, request.order);
	const result: TableResult = {
		...counted,
		rows: rows.slice(0, request.limit),
		unlisted: Math.max(0, rows.length - request.limit),
		repeats: repeatsIn(table.requests),
		interrupted: signal.aborted,
	};
	const stdout = new Stdout();
	for (const text of outputOf(result, flags)) {
		await stdout.write(text);
	}

	stdout.flush();
	for (const note of new Set([...engine.fieldCheck.notes(), ...notesOn(result)])) {
		warn(note);
	}
}

function outputOf(result: TableResult, flags: TableFlags): Iterable<string> {
	if (flags.json) {
		return jsonParts(result);
	}

	return flags.csv ? csvLines(result) : textLines(result, flags);
}

function sorted(rows: readonly ListedRow[], {column, field, reverse}: TableOrder): ListedRow[] {
	if (field !== undefined) {
		return sortByKey(inTimeOrder(rows, false), field, reverse);
	}

	if (column !== undefined) {
		return sortByValue(rows, row => row.value(column), reverse);
	}

	if (rows[0]?.key.from !== undefined) {
		return inTimeOrder(rows, reverse);
	}

	// A large row that is gone matters as much as one that is there.
	return sortByValue(rows, row => Math.max(row.records, row.before?.records ?? 0), reverse);
}

function inTimeOrder(rows: readonly ListedRow[], reverse: boolean): ListedRow[] {
	return sortByValue(rows, row => row.key.from ?? 0, !reverse);
}

function notesOn({table, dropped, repeats, comparison}: TableResult): string[] {
	const hasRate = table.columns.some(({unit}) => unit === 'rate') && table.options.every === undefined;
	const notes = [
		...table.origins.guesses,
		describeDropped(table, dropped),
		hasRate ? describeStrays(table.span.extent) : undefined,
		...repeats.map(describeRepeats),
		...(comparison?.notes ?? []),
		comparison?.before.error
			? 'the earlier period has too many different rows, so a rare one may wrongly seem new'
			: undefined,
	];
	return notes.flatMap(note => note ?? []).map(cleanLine);
}
