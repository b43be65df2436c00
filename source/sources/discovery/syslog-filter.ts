import path from 'node:path';
import type {StreamFile} from '../types.ts';
import {hashOf, type Repeats} from './repeats.ts';

// What rsyslog, syslog-ng and BusyBox write: a time, a host, maybe a priority in words, and a tag.
const SYSLOG_LINE =
	/^(\d{4}-\d\d-\d\dT\d\d:\d\d|[A-Z][a-z]{2} [ \d]\d \d\d:\d\d):(\d\d)(?:\.\d+)?(Z|[+-][\d:]{4,5})? ([\w.-]+) (?:[a-z\d]+\.[a-z]+ )?[^\s:[]+(?:\[\d+])?: ?/;
const KERNEL_UPTIME = /^\[ *\d+\.\d+] /;
const FOLDED = /^message repeated \d+ times: \[ ?(.*)]$/;
const USUAL_NAME = /^(?:syslog|messages|secure|cron|maillog|debug|(?:auth|kern|daemon|user|cron|mail|ufw)\.\w+)$/;
const SAMPLE_SIZE = 8 * 1024;

type SyslogLine = {readonly time: number; readonly host: string; readonly message: string};

export type SyslogContext = {
	readonly repeats: Repeats;
	/** The names that this machine goes by, without their domain. */
	readonly ownHosts: Set<string>;
	readonly timeOf: (line: Buffer, modified?: number) => number;
	/** Lines had to be taken for copies without being compared. */
	onAssumed(): void;
};

export function shortHost(host: string): string {
	return host.split('.')[0]!.toLowerCase();
}

/** Drops the lines of one syslog file that the journal or another file has given. Text has one character a byte. */
export class SyslogFilter {
	readonly #context: SyslogContext;
	readonly #origin: number;
	/** A name of this machine's that only this file uses. rsyslog keeps the name that the machine had at its start. */
	readonly #alias: string | undefined;
	/** The last minute that was seen, as written and as a time. Reading a time is slow. */
	#lastStamp = '';
	#lastTime = Number.NaN;

	constructor(context: SyslogContext, alias: string | undefined) {
		this.#context = context;
		this.#origin = context.repeats.newOrigin();
		this.#alias = alias;
	}

	/** A filter for the file, if it is one that a syslog daemon writes. */
	static of(name: string, file: StreamFile | undefined, context: SyslogContext): SyslogFilter | undefined {
		const isUsual = USUAL_NAME.test(path.basename(name));
		const lines = file ? lastLines(file) : [];
		const hosts = lines.flatMap(line => SYSLOG_LINE.exec(line)?.[4] ?? []).map(shortHost);
		if (lines.length === 0 ? !isUsual : hosts.length <= lines.length / 2) {
			return undefined;
		}

		return new SyslogFilter(context, isUsual && new Set(hosts).size === 1 ? hosts[0] : undefined);
	}

	/** The time of the first line that states one, or NaN. */
	timeIn(lines: readonly string[], modified: number | undefined): number {
		for (const text of lines) {
			const line = this.#parse(text, modified);
			if (line) {
				return line.time;
			}
		}

		return Number.NaN;
	}

	/** The lines that are no copies, each with its newline. */
	keep(lines: readonly string[], modified: number | undefined): Buffer {
		let kept = '';
		let isCopy = false;
		for (const text of lines) {
			const line = this.#parse(text, modified);
			// An indented line shares the fate of the line above it.
			isCopy = line ? this.#isCopy(line) : isCopy && /^\s/.test(text);
			kept += isCopy ? '' : `${text}\n`;
		}

		return Buffer.from(kept, 'latin1');
	}

	#isCopy({time, host, message}: SyslogLine): boolean {
		const {repeats, ownHosts, onAssumed} = this.#context;
		if (host !== this.#alias && !ownHosts.has(host)) {
			return !repeats.admits(this.#origin, time, hashOf(`${host} ${message}`));
		}

		if (repeats.hasForgotten(time)) {
			onAssumed();
			return true;
		}

		const folded = FOLDED.exec(message)?.[1];
		if (folded !== undefined && repeats.journalHadLately(time, hashOf(folded))) {
			return true;
		}

		return !repeats.admits(this.#origin, time, hashOf(message));
	}

	#parse(line: string, modified: number | undefined): SyslogLine | undefined {
		const match = SYSLOG_LINE.exec(line);
		if (!match) {
			return undefined;
		}

		const [header, minute, seconds, zone = '', host] = match;
		const stamp = `${minute}:00${zone}`;
		if (stamp !== this.#lastStamp) {
			this.#lastStamp = stamp;
			this.#lastTime = this.#context.timeOf(Buffer.from(`${stamp} web1 app[1]: text\n`), modified);
		}

		if (Number.isNaN(this.#lastTime)) {
			return undefined;
		}

		const text = line.slice(header.length);
		const message = header.endsWith(' kernel: ') ? text.replace(KERNEL_UPTIME, '') : text;
		return {time: this.#lastTime + Number(seconds) * 1000, host: shortHost(host!), message};
	}
}

function lastLines(file: StreamFile): string[] {
	const start = Math.max(0, file.size - SAMPLE_SIZE);
	const buffer = Buffer.allocUnsafe(file.size - start);
	const lines = buffer.toString('latin1', 0, Math.max(0, file.read(buffer, start))).split('\n');
	return lines.slice(start > 0 ? 1 : 0).filter(line => /^\S/.test(line));
}
