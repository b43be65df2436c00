import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {describe, expect, test, vi} from 'vitest';
import {SniffingDecoder} from '../../../source/sources/decoding/decoder.ts';
import {framingOf} from '../../../source/sources/decoding/framing/document.ts';
import {entryLine, member} from '../../../source/sources/decoding/framing/entry.ts';
import {openDecoded} from '../../../source/sources/decoding/index.ts';
import {fuzzSettings} from '../../formats/kernel-checks.ts';
import {read} from '../../formats/read.ts';

const TIME = '2026-01-02T03:04:05.000Z';

async function decoded(bytes: Buffer, chunkSize: number, keepsExports = false): Promise<Buffer> {
	const pieces: Buffer[] = [];
	const decoder = new SniffingDecoder(async piece => void pieces.push(Buffer.from(piece)), {keepsExports});
	for (let at = 0; at < bytes.length; at += chunkSize) {
		await decoder.write(bytes.subarray(at, at + chunkSize));
	}

	await decoder.end();
	return Buffer.concat(pieces);
}

/** The records of the text, which must be the same however it arrives. */
async function recordsOf(text: string | Buffer): Promise<ReturnType<typeof read>> {
	const bytes = Buffer.from(text);
	const whole = await decoded(bytes, bytes.length);
	expect((await decoded(gzipSync(bytes), 4096)).toString()).toBe(whole.toString());
	for (const size of bytes.length < 10_000 ? [1, 7, 64] : [5000]) {
		expect((await decoded(bytes, size)).toString()).toBe(whole.toString());
	}

	return read(whole);
}

describe('a table', () => {
	const wanted = [
		{time: TIME, level: 'error', message: 'no "cart", sorry', fields: {user: 'zoé'}},
		{time: '2026-01-02T03:04:06.000Z', level: 'info', message: 'saved', fields: {}},
	];
	const csv =
		'user,message,level,time\nzoé,"no ""cart"", sorry",ERROR,2026-01-02 03:04:05\n,saved,INFO,2026-01-02 03:04:06\n';
	const tsv =
		'user\tText\tKind\tSeen\nzoé\tno "cart", sorry\tError\t2026-01-02T03:04:05Z\n\tsaved\tInfo\t2026-01-02T03:04:06Z';

	test.each([
		['commas', csv],
		['tabs, other names and no last newline', tsv],
		['CRLF and a byte order mark', `\ufeff${csv.replaceAll('\n', '\r\n')}`],
		['Windows-1252', Buffer.from(csv, 'latin1')],
		['UTF-16', Buffer.from(`\ufeff${tsv}`, 'utf16le')],
		['a title', `Shop log,,,\nExported on 2026-01-05\n\n${csv}`],
		['empty rows and a repeated header', csv.replace('\n,', '\n\n,,,\nuser,message,level,time\n,')],
		[
			'semicolons, and the date apart',
			'sep=;\nDatum;Uhrzeit;Stufe;user;Meldung\n2026-01-02;03:04:05;ERROR;zoé;no "cart", sorry\n2026-01-02;03:04:06;INFO;;saved\n',
		],
		[
			'bars and padding',
			' ts         | severity | user | msg\n------------+----------+------+----\n 1767323045 | error    | zoé  | no "cart", sorry\n 1767323046 | info     |      | saved\n',
		],
		[
			'a last cell that is not quoted',
			'time,level,user,message\n2026-01-02 03:04:05,error,zoé,no "cart", sorry\n2026-01-02 03:04:06,info,,saved\n',
		],
	])('with %s', async (_, text) => {
		const records = await recordsOf(text);
		expect(records.map(({time, level, message, fields}) => ({time, level, message, fields}))).toEqual(wanted);
	});

	test('keeps the line breaks of a quoted cell in one record', async () => {
		const records = await recordsOf('time,level,message\n1767323045,error,"one\n\ntwo"\n1767323046,info,three\n');
		expect(records.map(({message}) => message)).toEqual(['one\n\ntwo', 'three']);
	});

	test.each([
		['a later quote', 'said "hi" there'],
		['the end', 'saved'],
	])('loses no row to a quote that stays open until %s', async (_, last) => {
		const records = await recordsOf(`time\tlevel\tmessage\n1767323045\twarn\t"cut\n1767323046\tinfo\t${last}\n`);
		expect(records.map(({message}) => message)).toEqual(['"cut', last]);
	});

	test('loses no row to a quote that stays open for more than a record can hold', async () => {
		const row = `1767323046,info,${'x'.repeat(5000)}\n`;
		expect(await recordsOf(`time,level,message\n1767323045,warn,"cut\n${row.repeat(300)}`)).toHaveLength(301);
	});

	test.each([
		['spaces before quotes', 'time, user, message\n1767323045, "", "a, b"\n', 'a, b'],
		['quotes that lack their escapes', 'time,message,user\n1767323045,"said "hi" there",ann\n', 'said "hi" there'],
		['a cell that only starts with a quotation', 'time\tmessage\tuser\n1767323045\t"a" failed\t"ann"\n', '"a" failed'],
		['a backslash and a control character', 'time,level,message\n1767323045,info,a\\b\u0001c\n', 'a\\b\u0001c'],
	])('with %s keeps its cells apart', async (_, text, message) => {
		expect(await recordsOf(text)).toMatchObject([{time: TIME, message}]);
	});

	test('gives each row the line that an entry with its cells has, wherever it is cut', async () => {
		const cell = fc.string({unit: fc.constantFrom(...'ab{}:[1 ,;"\\\n\r\té\u0001')}).map(text => `x${text}x`);
		const row = fc.tuple(
			fc.constantFrom('info', ''),
			fc.oneof(cell, fc.constantFrom('{"a":1}', '[ERROR] x', '')),
			cell,
		);
		const quoted = (text: string) => (/[,"\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
		const property = fc.asyncProperty(
			fc.array(row),
			fc.constantFrom('\n', '\r\n'),
			fc.integer({min: 1, max: 200}),
			async (later, lineEnd, size) => {
				const rows = [['warn', 'first', 'ann'], ...later];
				const text = ['time,level,message,user', ...rows.map(cells => [TIME, ...cells].map(quoted).join())].join(
					lineEnd,
				);
				const lines = rows.map(([level, message, user]) =>
					entryLine({time: TIME, level, message, members: member(',"user":"', user)}),
				);
				expect((await decoded(Buffer.from(text), size)).toString()).toBe(`${lines.join('\n')}\n`);
			},
		);
		await fc.assert(property, fuzzSettings(200));
	});

	test.each([
		['its header', 0],
		['its first row', 1],
		['more than its head', 60],
	])('that is resumed after %s has its columns, and repeats no row', async (_, count) => {
		const before = Buffer.from(`time,level,message\n${'1767323045,info,"old\nand long"\n'.repeat(count)}`);
		const rest = Buffer.from('1767323045,error,new\n');
		const written: Buffer[] = [];
		const open = vi.fn(_ => ({
			write: async bytes => void written.push(Buffer.from(bytes)),
			end: async () => undefined,
		}));
		const info = {live: true, offset: before.length, checkpoint: offset => ({offset})};
		const stream = openDecoded({open, status: vi.fn()}, info, {}, () =>
			Buffer.concat([before, rest]).subarray(0, 1024),
		);
		await stream.write(rest);
		await stream.end();
		expect(read(Buffer.concat(written))).toMatchObject([{time: TIME, level: 'error', message: 'new'}]);
		expect(open.mock.calls[0][0].checkpoint(0)).toEqual({offset: before.length + rest.length});
	});

	test('of requests gives web records, and takes the zone from a name', async () => {
		const text =
			'"Ingestion Time","TimeGenerated [UTC]","Client IP","HTTP Method",URL,"Status Code"\n' +
			'"1/2/2026, 4:00:00 AM","1/2/2026, 3:04:05.000 AM",192.0.2.7,GET,/cart,502\n';
		const [record] = read(await decoded(Buffer.from(text), 100), {timeZone: 'Asia/Tokyo'});
		expect(record).toMatchObject({time: TIME, level: 'error', fields: {client: '192.0.2.7', path: '/cart'}});
	});

	test('from Event Viewer has its message in a column with no name', async () => {
		const text =
			'Level,Date and Time,Source,Event ID\nWarning,1/2/2026 3:04:05 AM,Service Control Manager,7,The disk is slow\n';
		expect(await recordsOf(text)).toMatchObject([
			{time: TIME, level: 'warn', message: 'The disk is slow', fields: {Event_ID: '7'}},
		]);
	});

	test('reads a message that is JSON', async () => {
		const text =
			'timestamp,message\n1767323045000,"{""level"":""error"",""msg"":""pool empty"",""id"":9007199254740993}"\n';
		expect(await recordsOf(text)).toMatchObject([
			{time: TIME, level: 'error', message: 'pool empty', fields: {id: '9007199254740993'}},
		]);
	});

	test.each([
		[',', '"1,200.5"', '1200.5'],
		[',', '"2,500"', '2500'],
		[';', '1.200,5', '1200.5'],
		[';', '2,500', '2.500'],
		[';', '2\u00a0500', '2500'],
		['\t', '2,500', '2,500'],
	])('that a spreadsheet saved with %j reads %s as %s', async (delimiter, cell, number) => {
		const text = `Logged At|Took (ms)|Ports\n46024.1278356481|${cell}|"80,443"\n`.replaceAll('|', delimiter);
		expect(await recordsOf(text)).toMatchObject([{time: TIME, fields: {Took_ms: number, Ports: '80,443'}}]);
	});

	test.each([
		[';', 'Took', '1.200,5 2.500 1.234.567', '1200.5 2500 1234567', undefined],
		[';', 'Took', '2.500 1.200,5ms', '2500 1200.5ms', undefined],
		[';', 'Took', '0.120 2.500 2,500', '0.120 2.500 2500', undefined],
		[';', 'Took', '2.500 7', '2500 7', '2.500 under "Took" was read as 2500'],
		[';', 'Took', '2.500 0.120', '2500 0.120', '2.500 under "Took" was read as 2500'],
		[';', 'Took_s', '2.500 0.120', '2.500 0.120', undefined],
		['\t', 'Took', '12,5 2,500 2.500', '12.5 2.500 2500', undefined],
		['\t', 'Took', '2.500 12,5', '2.500 12.5', '2.500 under "Took" was read as 2.5'],
		['\t', 'Took', '2,500', '2,500', '2,500 under "Took" was left as it is'],
		[',', 'Took', '2.500 7', '2.500 7', undefined],
		[';', 'Price', '1.200,50 2,50 3.000', '1200.50 2.50 3000', undefined],
		[';', 'Load', '0,5 1,25', '0.5 1.25', undefined],
		['\t', 'Price', '1,200.50 2.50', '1200.50 2.50', undefined],
		['\t', 'Ports', '22,80 1.2.3', '22,80 1.2.3', undefined],
		[';', 'Size', '192.168.100.200', '192.168.100.200', undefined],
	])('with %j and %s reads %s as %s', async (delimiter, name, cells, numbers, told) => {
		const rows = cells.split(' ').map(cell => `${TIME}${delimiter}${cell}\n`);
		const text = `time${delimiter}${name}\n${rows.join('')}`;
		expect((await recordsOf(text)).map(({fields}) => fields[name]).join(' ')).toBe(numbers);
		const notice = vi.fn();
		await new SniffingDecoder(async () => undefined, {notice}).write(Buffer.from(text));
		expect(notice.mock.calls.map(([said]) => said.split(', since')[0])).toEqual(told ? [told] : []);
	});

	test.each([
		['Took', ',,,-', 'Took'],
		['Took', 'UTC,,,[s]', 'Took_s'],
		['Took (ms)', 'yyyy-mm-dd hh:mm:ss,text,text,ms', 'Took_ms'],
		['Took', 'datetime,string,string,µs', 'Took_us'],
	])('takes %s over %s for a header of two lines', async (name, units, field) => {
		const text = `time,level,message,${name}\n${units}\n2026-01-02 03:04:05,info,saved,7\n`;
		const record = {time: TIME, message: 'saved', fields: {[field]: '7'}};
		expect(await recordsOf(text.repeat(2))).toMatchObject([record, record]);
	});

	test.each([
		['Total,,,14', 1],
		[',,Grand Total:,"1,400.5 ms"', 1],
		['Total (2 rows),,,14', 1],
		['TOTAL 2026-01-02,,,14', 1],
		[',,Total eclipse,14', 2],
		[',,,14', 2],
		['Total,error,failed,14', 2],
		[',error,Total,14', 2],
		['2026-01-02 03:04:06,,Total,14', 2],
	])('that ends in %s has %d records', async (row, count) => {
		const text = `time,level,message,took\n${TIME},info,saved,7\n${row}\n`;
		expect(await recordsOf(text)).toHaveLength(count);
		const notice = vi.fn();
		await new SniffingDecoder(async () => undefined, {notice}).write(Buffer.from(text));
		expect(notice).toHaveBeenCalledTimes(2 - count);
	});

	test('keeps a first row that only lacks its time', async () => {
		expect(await recordsOf(`time,level,message\n,info,count\n${TIME},info,saved\n`)).toHaveLength(2);
	});

	test('with no levels reads each message as a line of a log', async () => {
		const rows = [
			'"[ERROR] failed\nTraceback (most recent call last):\n  File ""a.py"", line 3, in pay\nKeyError: 7"',
			'"192.0.2.7 - - [02/Jan/2026:03:04:05 +0000] ""GET /cart HTTP/1.1"" 404 17"',
			'cart saved',
		];
		const text = `timestamp,message,stream\n${rows.map(row => `1767323045000,${row},web\n`).join('')}`;
		expect(await recordsOf(text.repeat(3))).toMatchObject(
			Array.from({length: 3}, () => [
				{time: TIME, level: 'error', message: '[ERROR] failed', fields: {stream: 'web'}, exception: {type: 'KeyError'}},
				{time: TIME, level: 'warn', fields: {stream: 'web', path: '/cart'}},
				{time: TIME, level: 'none', message: 'cart saved', fields: {stream: 'web'}},
			]).flat(),
		);
	});

	test.each(['01-02,03:04:05', '260102,030405'])('reads %s under Date and Time', async cells => {
		expect(await recordsOf(`Date,Time,Level,Message\n${cells},info,saved\n`)).toMatchObject([{time: TIME}]);
	});

	test('is passed on in as few pieces as it came in', async () => {
		const emit = vi.fn(async () => undefined);
		await new SniffingDecoder(emit, {}).write(Buffer.from(`time,level,message\n${'03:04:05,info,a\n'.repeat(10_000)}`));
		expect(emit).toHaveBeenCalledTimes(1);
	});

	test('with only its header has no records', async () => {
		expect(await recordsOf('time,level,message\n')).toEqual([]);
	});

	test('stays as it is for a position that was saved in its own bytes', async () => {
		expect((await decoded(Buffer.from(csv), 9, true)).toString()).toBe(csv);
	});

	test.each([
		'Starting up, please wait\n',
		'Date changed, reloading\n2026-01-02 03:04:05,678 started\n',
		'one,two,three\nfour,five,six\n',
		'2026-01-02 03:04:05 report follows\ntime,count\n2026-01-02 03:04:05,7\n',
		'INFO|shop|started\nINFO|shop|2026-01-02 03:04:05\n',
		'{"items":[{"sku":"a"}],"level":"info","msg":"cart saved"}\n',
	])('is not seen in %j', text => {
		expect(framingOf(Buffer.from(text), true)).toEqual({kind: 'lines'});
	});
});

describe('a batch', () => {
	const records = [
		{time: TIME, level: 'Error', properties: {message: 'a "]}," \\', tags: [1, {a: []}]}},
		{time: TIME, level: 'Informational', properties: {message: 'two'}},
	];
	const wanted = [
		{time: TIME, level: 'error', message: 'a "]}," \\'},
		{time: TIME, level: 'info', message: 'two'},
	];

	test.each([
		['on one line', JSON.stringify({records})],
		['pretty-printed', JSON.stringify({Records: records}, undefined, 2)],
		['one after another', records.map(record => JSON.stringify({records: [record]})).join('')],
		['with an entry a line', `{"records":[${records.map(record => JSON.stringify(record)).join(',\r\n  ')}\r\n]}\r\n`],
		['after an empty one', `{"records":[]}\n${JSON.stringify({records})}\n`],
		['after its count', JSON.stringify({count: 2, next: null, results: records})],
		['in an array', JSON.stringify([{records}])],
		['that is a page of results', JSON.stringify({'@odata.context': 'x', value: records, nextLink: 'y'})],
	])('%s gives a record for each entry', async (_, text) => {
		expect(await recordsOf(text)).toMatchObject(wanted);
	});

	test('keeps other lines, an entry that is cut off, and what follows its array', async () => {
		const text =
			'{"records":[{"msg":"one"},{"msg":"tw\nrestarted\n{"msg":"three"}\n{"records":[{"msg":"four"}],"msg":"five"}';
		const messages = (await recordsOf(text)).map(({message}) => message);
		expect(messages).toEqual(['one', '{"msg":"tw', 'restarted', 'three', 'four', 'five']);
	});

	test("from CloudWatch gives each event the batch's stream, and reads its JSON", async () => {
		const logEvents = [{id: '1', timestamp: Date.parse(TIME), message: '{"level":"warn","msg":"slow"}\n'}];
		const text = JSON.stringify({
			messageType: 'DATA_MESSAGE',
			logStream: 'shop/1',
			subscriptionFilters: ['a'],
			logEvents,
		});
		expect(await recordsOf(text)).toMatchObject([
			{time: TIME, level: 'warn', message: 'slow', fields: {logStream: 'shop/1', id: '1'}},
		]);
	});

	test('of OpenTelemetry gives its records', async () => {
		const logRecords = ['one', 'two'].map(text => ({severityNumber: 13, body: {stringValue: text}}));
		const request = {resourceLogs: [{scopeLogs: [{logRecords}]}, {scopeLogs: [{logRecords}]}]};
		const found = await recordsOf(`${JSON.stringify(request)}\n`);
		expect(found.map(({level, message}) => `${level} ${message}`)).toEqual([
			'warn one',
			'warn two',
			'warn one',
			'warn two',
		]);
	});
});

test('rows that end in a carriage return may have a line feed in a quoted cell', async () => {
	const records = await recordsOf('time,level,message\r2026-01-02 03:04:05,WARN,"a\nb"\r2026-01-02 03:04:06,INFO,c\r');
	expect(records.map(({message}) => message)).toEqual(['a\nb', 'c']);
});
