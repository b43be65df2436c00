import {expect, test} from 'vitest';
import {arrivals} from '../../source/generator/arrivals.ts';
import {generatorSchema} from '../../source/generator/config.ts';
import {generate} from '../../source/generator/generate.ts';
import type {Mode} from '../../source/generator/streams.ts';

async function linesOf(mode: Mode, count: number, config = {}) {
	let text = '';
	for await (const chunk of generate(
		{mode, count, seed: '1'},
		generatorSchema.parse(config),
		new AbortController().signal,
	)) {
		text += chunk;
	}

	return text.split('\n').slice(0, -1);
}

function tally(values: unknown[]) {
	const counts = new Map<unknown, number>();
	for (const value of values) {
		counts.set(value, (counts.get(value) ?? 0) + 1);
	}

	return counts;
}

const share = (lines: string[], text: string) => lines.filter(line => line.includes(text)).length / lines.length;

test('clients are many and skewed, paths are thousands, and ids are unique', async () => {
	const lines = await linesOf('access', 100_000);
	const clients = [...tally(lines.map(line => line.split(' ')[0])).values()].sort((a, b) => b - a);
	const ids = lines.flatMap(line => /=([\da-f]{16}) /.exec(line)?.[1] ?? []);
	expect(clients.length).toBeGreaterThan(15_000);
	expect(clients[0]).toBeGreaterThan(3000);
	expect(tally(lines.map(line => line.split(/[ ?]/)[6])).size).toBeGreaterThan(3000);
	expect(ids.length).toBeGreaterThan(5000);
	expect(new Set(ids).size).toBe(ids.length);
});

test('methods, statuses and paths follow their weights', async () => {
	const access = {methods: {PUT: 3, POST: 1, GET: 0}, statuses: [418, 503], paths: ['/{other}']};
	const lines = await linesOf('access', 5000, {access, heartbeat: {interval: '1d'}});
	expect(share(lines, '"PUT /{other} ')).toBeCloseTo(0.75, 1);
	expect(share(lines, '"GET')).toBe(0);
	expect(share(lines, '" 418 ')).toBeCloseTo(0.5, 1);
});

test('each kind has its own messages and interval', async () => {
	const kind = (interval: string, message: string) => ({interval, messages: [message]});
	const config = {info: kind('1s', 'I {n}'), warn: kind('2s', 'W'), error: kind('4s', 'E'), heartbeat: kind('4s', 'H')};
	const lines = await linesOf('error', 8000, {...config, peaks: {factor: 1}});
	expect(lines.filter(line => /:info\].*\] I \d+$/.test(line)).length / 8000).toBeCloseTo(0.5, 1);
	expect(['] W', '] E', '] H'].map(text => Math.round(share(lines, text) * 8))).toEqual([2, 1, 1]);
});

test('traffic has peaks, and the heartbeat keeps within its range', () => {
	const config = {peaks: {every: '100s', length: '20s', factor: 5}};
	const access = Array.from({length: 20_000}, arrivals('access', config, '1'));
	const bars = [...tally(access.map(at => Math.floor(at / 5000))).values()].sort((a, b) => b - a);
	expect(bars[0]! / bars[bars.length >> 1]!).toBeGreaterThan(3);
	const gaps = Array.from({length: 200}, arrivals('heartbeat', config, '1')).map(
		(at, index, all) => at - (all[index - 1] ?? 0),
	);
	expect(gaps.filter(gap => gap < 4000 || gap > 6000)).toEqual([]);
});

test.each([
	{info: {interval: '0s'}},
	{info: {interval: 5}},
	{info: {messages: []}},
	{warn: {messages: ['two\nlines']}},
	{access: {methods: {GET: 0}}},
	{acces: {}},
])('%j is refused', config => {
	expect(generatorSchema.safeParse(config).success).toBe(false);
});
