import {isoTime} from '../../../records/json.ts';
import {DAY, SECOND} from '../../../support/duration.ts';
import {codeBlock} from '../../../support/markdown.ts';
import {plural} from '../../../support/numbers.ts';
import {commandLine} from '../../../support/shell.ts';
import {plainText} from '../../../terminal/line.ts';
import type {Services} from '../../services.ts';
import {type Counting, withinFilter} from './counting.ts';
import type {TableEntry} from './entries.ts';
import {TableLayout} from './layout.ts';
import {BY_NAME} from './order.ts';
import type {Ranking} from './ranking.ts';

const MOST_ROWS = 50;
const WIDEST = 160;

/** The column titles and these rows, as plain text. */
export function tableText(
	entries: readonly TableEntry[],
	{nameTitle, columns, sort}: Ranking,
	{theme}: Services,
): string {
	const layout = new TableLayout({width: WIDEST, nameTitle, columns, sort, sample: entries, until: undefined, theme});
	const lines = [layout.heading(), ...entries.map(entry => layout.row(entry))];
	return lines.map(line => plainText(line).trimEnd()).join('\n');
}

/** The table's first rows, what to know of them, and the command that counts them again. */
export function tableMarkdown(
	counting: Counting,
	ranking: Ranking,
	caveats: readonly string[],
	services: Services,
): string {
	const {entries} = ranking;
	const unlisted = entries.length > MOST_ROWS ? [`and ${plural(entries.length - MOST_ROWS, 'more row')}`] : [];
	const lines = [
		counting.title,
		'',
		tableText(entries.slice(0, MOST_ROWS), ranking, services),
		...unlisted,
		...caveats,
	];
	return `${codeBlock(lines.join('\n'))}\n\n${codeBlock(commandLine(commandOf(counting, ranking, services)), 'sh')}\n`;
}

function commandOf(
	{table, coverage, earlier, filter}: Counting,
	{columns: shown, sort, reach}: Ranking,
	services: Services,
): string[] {
	const {since, until} = withinFilter(coverage.period === 'all' ? {} : {from: coverage.from, to: reach}, filter);
	const columns = table.columns.map(({text}) => text).filter(text => shown.some(({id}) => id === text));
	const query = filter.scope?.filter ?? filter.settings.text;
	const sortedBy = sort.id === BY_NAME ? table.options.by?.[0] : columns.find(text => text === sort.id);
	const flags = {
		by: table.options.by?.join(','),
		show: columns.join(','),
		sort: sortedBy,
		limit: String(MOST_ROWS),
		filter: query,
		since: since && isoTime(since),
		until: until && isoTime(until),
		against: earlier && formatAgainst(coverage.from - earlier.from),
	};
	const words = Object.entries(flags).flatMap(([name, value]) => (value ? [`--${name}=${value}`] : []));
	return ['logvisor', 'table', ...words, ...(sortedBy && sort.reverse ? ['--reverse'] : []), ...services.sourceWords];
}

function formatAgainst(shift: number): string {
	return shift === DAY ? 'yesterday' : `${shift / SECOND}s`;
}
