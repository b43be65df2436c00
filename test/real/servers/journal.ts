import fs from 'node:fs';
import path from 'node:path';
import {tool} from './process.ts';

/** `time` is in milliseconds. The rest are the journal's fields. */
export type ExportEntry = {time: number; MESSAGE: string} & Record<string, string | number>;

/** An entry as a service's stdout gives it. */
export function entryOf(unit: string, time: number, message: string, more: Record<string, string> = {}): ExportEntry {
	const origin = {_HOSTNAME: 'web1', _SYSTEMD_UNIT: `${unit}.service`, SYSLOG_IDENTIFIER: unit, _PID: '7'};
	return {time, MESSAGE: message, PRIORITY: '6', _TRANSPORT: 'stdout', ...origin, ...more};
}

/** Makes a real journal file, with systemd-journal-remote. */
export async function writeJournal(file: string, entries: ExportEntry[]) {
	const text = entries.map(({time, ...fields}, index) => {
		const clocks = {__REALTIME_TIMESTAMP: Math.round(time * 1000), __MONOTONIC_TIMESTAMP: index + 1};
		const all = {...clocks, _BOOT_ID: '0123456789abcdef0123456789abcdef', ...fields};
		return Buffer.concat([
			...Object.entries(all).map(([name, value]) => fieldOf(name, String(value))),
			Buffer.from('\n'),
		]);
	});
	fs.mkdirSync(path.dirname(file), {recursive: true});
	fs.writeFileSync(`${file}.export`, Buffer.concat(text));
	await tool('/lib/systemd/systemd-journal-remote', ['--output', file, `${file}.export`]);
	fs.rmSync(`${file}.export`);
	return file;
}

function fieldOf(name: string, value: string) {
	if (!value.includes('\n')) {
		return Buffer.from(`${name}=${value}\n`);
	}

	const length = Buffer.alloc(8);
	length.writeBigUInt64LE(BigInt(Buffer.byteLength(value)));
	return Buffer.concat([Buffer.from(`${name}\n`), length, Buffer.from(`${value}\n`)]);
}
