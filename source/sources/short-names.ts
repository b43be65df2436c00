import path from 'node:path';
import {groupedBy} from '../support/grouped.ts';
import {redact} from '../support/secrets.ts';
import {isPathName, SSH_PREFIX, withoutPrefix} from './kinds.ts';

const remoteName = new RegExp(`^${SSH_PREFIX}([^/]+)/`, 'i');

/** `app.log` gives `app`, and its rotation `app.log.2.gz` gives `app.2`. */
export function withoutExtension(name: string): string {
	return name.replace(/(?<=\d)\.(?:gz|zst|xz|bz2)$/, '').replace(/(?<=.)[._](?:log|txt)(?=(?:[.-]\d[\d._-]*)?$)/, '');
}

/** A source's name as it holds in any working directory, and is fit to be stored. */
export function lastingName(name: string): string {
	const isStdin = name === '-' || name === 'stdin';
	return isPathName(name) && !isStdin ? path.resolve(name) : redact(name);
}

export function lastPart(name: string): string {
	const part = withoutPrefix(name.replace(remoteName, ''));
	if (part !== undefined && !part.includes('/')) {
		return part.replace(/(?<=.)\.service$/, '');
	}

	return /^(?:tcp|udp):/.test(name) ? name.replace(/\/\/[^/]*:/, '') : (/[^/]+(?=\/*$)/.exec(name)?.[0] ?? name);
}

/** The shortest names that tell sources apart. Where they are on several hosts, each starts with its host. */
export function shorten(names: readonly string[]): Map<string, string> {
	const hostOf = (name: string): string => remoteName.exec(name)?.[1] ?? '';
	const hosts = groupedBy(names, hostOf);
	const short = new Map<string, string>();
	for (const [host, own] of hosts) {
		const prefix = hosts.size > 1 && host !== '' ? `${host}:` : '';
		for (const [name, label] of shortenOnOneHost(own)) {
			short.set(name, prefix + label);
		}
	}

	return short;
}

/** A name's last part. Where several share that, the parts in which they differ. */
function shortenOnOneHost(names: readonly string[]): Map<string, string> {
	const short = new Map<string, string>();
	for (const [last, group] of groupedBy(names, lastPart)) {
		const parts = group.map(name => name.split('/'));
		const shared = new Set(parts[0]!.filter(part => parts.every(other => other.includes(part))));
		for (const [index, name] of group.entries()) {
			const differing = parts[index]!.filter(part => !shared.has(part) && !name.endsWith(`/${part}`));
			const isPath = name.includes('/');
			short.set(name, isPath || group.length === 1 ? [...differing, last].join('/') : name);
		}
	}

	return short;
}
