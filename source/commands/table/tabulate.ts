import {SourceScan} from '../../analysis/scan/sources.ts';
import {describeDropped} from '../../analysis/table/cells.ts';
import {droppedRecords, rowsOf, sortByKey, sortByValue, type TableRow} from '../../analysis/table/rows.ts';
import {type Table, tableJob} from '../../analysis/table/table.ts';
import {loadConfig} from '../../config/load.ts';
import type {Scope} from '../../query/scope.ts';
import {describeStrays} from '../../stats/time-span.ts';
import {cleanLine} from '../../support/clean.ts';
import {warn} from '../lifetime.ts';
import {openEngine, reportTrouble} from '../session.ts';
import {Stdout} from '../stdout.ts';
import {csvLines, jsonParts, type TableResult} from './data.ts';
import {requestOf, type TableFlags, type TableOrder} from './request.ts';
import {textLines} from './text.ts';

/** The work of `table`. */
export async function tabulate(input: readonly string[], flags: TableFlags, signal: AbortSignal): Promise<void> {
	const {options, named, order, limit} = requestOf(flags);
	const config = await loadConfig(flags.config);
	const scan = await SourceScan.open(tableJob, options, engineOptions =>
		openEngine(input, flags, config, {...engineOptions, fields: named}),
	);
	const {engine, job: table} = scan;
	reportTrouble(engine);
	await scan.run(signal);
	if (signal.aborted) {
		warn('interrupted: the table covers what was read so far');
	} else if (engine.records === 0 && process.exitCode) {
		return;
	}

	const rows = sorted(rowsOf(table, spanOf(table, engine.options.scope ?? {})), order);
	const result: TableResult = {
		table,
		rows: rows.slice(0, limit),
		unlisted: Math.max(0, rows.length - limit),
		dropped: droppedRecords(table, rows),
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

/** The time that rates are over: what `--since` and `--until` enclose, or else from the first record to the last. */
function spanOf(table: Table, {since, until}: Scope): number {
	const {first, last} = table.span.extent;
	return since !== undefined && until !== undefined ? until - since : last - first;
}

function sorted(rows: readonly TableRow[], {column, field, reverse}: TableOrder): TableRow[] {
	if (field !== undefined) {
		return sortByKey(inTimeOrder(rows, false), field, reverse);
	}

	if (column !== undefined) {
		return sortByValue(rows, row => row.value(column), reverse);
	}

	return rows[0]?.key.from === undefined ? sortByValue(rows, row => row.records, reverse) : inTimeOrder(rows, reverse);
}

function inTimeOrder(rows: readonly TableRow[], reverse: boolean): TableRow[] {
	return sortByValue(rows, row => row.key.from ?? 0, !reverse);
}

function notesOn({table, dropped}: TableResult): string[] {
	const hasRate = table.columns.some(({unit}) => unit === 'rate') && table.options.every === undefined;
	const strays = hasRate ? describeStrays(table.span.extent) : undefined;
	const notes = [...table.origins.guesses, describeDropped(table, dropped), strays];
	return notes.flatMap(note => note ?? []).map(cleanLine);
}
