import fs from 'node:fs';
import {plural} from '../../support/numbers.ts';
import type {Sink} from '../types.ts';

export const DENIED_CHANNEL = 'not readable';

const GATHER_MS = 400;
const GROUP_MAY_READ = 0o040;

/** All that the user may not read, told as one line with its remedy. */
export class Denied {
	readonly #sink: Sink;
	readonly #services = new Set<string>();
	readonly #files = new Set<string>();
	readonly #groups = new Set<string>();
	#groupNames: Map<number, string> | undefined;
	#timer: NodeJS.Timeout | undefined;
	#hasTold = false;

	constructor(sink: Sink) {
		this.#sink = sink;
	}

	/** Undefined when nothing was denied. */
	get text(): string | undefined {
		const files = this.#files.size > 0 ? [plural(this.#files.size, 'file')] : [];
		const what = [...this.#services, ...files];
		const groups = [...this.#groups].sort().join(', ');
		const remedy =
			groups === '' ? 'use sudo' : `use sudo, or join ${this.#groups.size > 1 ? 'groups' : 'group'} ${groups}`;
		return what.length > 0 ? `Cannot read ${what.join(', ')}: ${remedy}` : undefined;
	}

	addService(name: string, group: string): void {
		this.#services.add(name);
		this.#groups.add(group);
		this.#tellSoon();
	}

	addFile(name: string): void {
		const group = this.#groupThatMayRead(name);
		if (group !== undefined) {
			this.#groups.add(group);
		}

		this.#files.add(name);
		this.#tellSoon();
	}

	removeFile(name: string): void {
		if (this.#files.delete(name)) {
			this.#tellSoon();
		}
	}

	/** Tells now what is still untold. */
	flush(): void {
		if (this.#timer === undefined) {
			return;
		}

		clearTimeout(this.#timer);
		this.#timer = undefined;
		const {text} = this;
		const channel = this.#sink.channel(DENIED_CHANNEL);
		if (text === undefined) {
			channel.close();
			return;
		}

		const examples = [...this.#files].slice(0, 3).join(', ');
		channel.status('skipped', examples === '' ? text : `${text} (${examples}${this.#files.size > 3 ? ', …' : ''})`);
		if (!this.#hasTold) {
			this.#hasTold = true;
			this.#sink.notice(text);
		}
	}

	#tellSoon(): void {
		this.#timer ??= setTimeout(() => this.flush(), GATHER_MS).unref();
	}

	#groupThatMayRead(name: string): string | undefined {
		try {
			const {gid, mode} = fs.statSync(name);
			this.#groupNames ??= groupNames();
			return gid !== 0 && mode & GROUP_MAY_READ ? this.#groupNames.get(gid) : undefined;
		} catch {
			return undefined;
		}
	}
}

function groupNames(): Map<number, string> {
	const rows = fs
		.readFileSync('/etc/group', 'utf8')
		.split('\n')
		.map(row => row.split(':'));
	return new Map(rows.map(([name, , gid]) => [Number(gid), name!]));
}
