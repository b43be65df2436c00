import {durationColumns} from '../../analysis/table/cells.ts';
import type {TableOptions} from '../../analysis/table/table.ts';
import {displayZoneOf} from '../../query/scope.ts';
import {parseColumn} from '../../stats/aggregates/columns.ts';
import {parseDuration} from '../../support/duration.ts';
import {UsageError} from '../../support/errors.ts';
import type {tableFlags} from '../flags/own.ts';
import {checkLimit} from '../scan.ts';
import type {SessionFlags} from '../session.ts';
import type {FlagValues} from '../types.ts';

export type TableFlags = SessionFlags & FlagValues<typeof tableFlags>;

/** By index into the columns, or into the fields of `--by`. With neither, by time and then by count. */
export type TableOrder = {readonly column?: number; readonly field?: number; readonly reverse: boolean};

export type TableRequest = {
	readonly options: TableOptions;
	/** The fields that the user has named, of which it is worth saying that no record has them. */
	readonly named: readonly string[];
	readonly order: TableOrder;
	readonly limit: number;
};

const defaultColumns = ['count', 'share', 'rate', 'errors', 'error_share', ...durationColumns];
const TEXT_LIMIT = 25;

/** Throws a `UsageError` for flags that are wrong. */
export function requestOf(flags: TableFlags, findsRepeats: boolean): TableRequest {
	if (flags.json && flags.csv) {
		throw new UsageError('--json and --csv cannot be given together');
	}

	if (flags.against !== undefined && flags.every !== undefined) {
		throw new UsageError('--against and --every cannot be given together');
	}

	const by = flags.by && itemsOf(flags.by);
	const every = everyOf(flags);
	const shown = itemsOf(flags.show ?? []).map(text => columnOf('--show', text));
	const columns = shown.length > 0 ? shown : defaultColumns;
	const sortField = by?.indexOf(flags.sort ?? '') ?? -1;
	const sortsByColumn = flags.sort !== undefined && sortField < 0 && !(flags.sort === 'from' && every !== undefined);
	const sort = sortsByColumn ? [sortColumnOf(flags.sort!, columns)] : [];
	const all = [...new Set([...columns, ...sort])];
	return {
		options: {by, every, zone: displayZoneOf(flags), columns: all, findsRepeats},
		named: [...(by ?? []), ...[...shown, ...sort].flatMap(text => parseColumn(text).field ?? [])],
		order: {
			...(sortsByColumn && {column: all.indexOf(sort[0]!)}),
			...(sortField >= 0 && {field: sortField}),
			reverse: flags.reverse ?? false,
		},
		limit: limitOf(flags),
	};
}

/** Splits at the commas that are not inside brackets. */
function itemsOf(lists: readonly string[]): string[] {
	const items = lists.flatMap(list => list.split(/,(?![^(]*\))/)).map(item => item.trim());
	return [...new Set(items.filter(item => item !== ''))];
}

function columnOf(flag: string, text: string): string {
	try {
		return parseColumn(text).text;
	} catch (error) {
		throw error instanceof UsageError ? new UsageError(`${flag}: ${error.message}`) : error;
	}
}

/** `--sort p95` means the shown column of that name. */
function sortColumnOf(text: string, columns: readonly string[]): string {
	return columns.find(column => column.startsWith(`${text}(`)) ?? columnOf('--sort', text);
}

function everyOf({every: text}: TableFlags): number | undefined {
	const every = text === undefined ? undefined : parseDuration(text);
	if (text !== undefined && !(every !== undefined && Number.isSafeInteger(every) && every > 0 && every < 2 ** 42)) {
		throw new UsageError(`--every needs a span with its unit, such as 30s or 5m, not "${text}"`);
	}

	return every;
}

function limitOf({limit, json, csv, every}: TableFlags): number {
	checkLimit(limit);
	return limit ?? (json || csv || every !== undefined ? Number.POSITIVE_INFINITY : TEXT_LIMIT);
}
