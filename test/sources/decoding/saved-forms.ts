export const records = [
	{time: '2026-01-02T03:04:05Z', level: 'info', msg: 'a "quoted" {brace}, [café] \\', tags: [1, {deep: []}], ok: true},
	{time: '2026-01-02T03:04:06Z', level: 'error', msg: 'two\nlines', empty: {}, took: -1.5e-7},
	{time: '2026-01-02T03:04:07Z', level: 'warn', msg: 'x'.repeat(1500), user: null},
];

export const linesOf = (items: readonly object[]) => items.map(item => JSON.stringify(item));
const pretty = (items: readonly object[], indent: number | string) =>
	items.map(item => `${JSON.stringify(item, undefined, indent)}\n`).join('');

/** Ways in which the same records are saved. */
export const savedForms: Record<string, (items: readonly object[]) => string> = {
	'NUL-ended records': items => linesOf(items).join('\0').concat('\0'),
	'CR-only line ends': items => linesOf(items).join('\r').concat('\r'),
	'pretty-printed JSON': items => pretty(items, 2),
	'pretty-printed JSON with tabs, CRLF and a byte order mark': items =>
		`\ufeff${pretty(items, '\t').replaceAll('\n', '\r\n')}`,
	'a JSON array on one line': items => JSON.stringify(items),
	'a JSON array with an object a line': items => `[\n${linesOf(items).join(',\n')}\n]\n`,
	'a pretty-printed JSON array': items => JSON.stringify(items, undefined, 4),
};
