import {isIPv6} from 'node:net';
import {UsageError} from '../../support/errors.ts';

export type Address = {readonly host: string; readonly port: number};

const LOOPBACK = '127.0.0.1';

/** Reads `[host]:port`, after any scheme. With no host it is loopback. `usage` shows the right spelling. */
export function parseAddress(text: string, usage: string): Address {
	const [, ipv6, name, port] = /^(?:[a-z]+:\/\/)?(?:\[(.+)\]|([\w.-]*)):(\d+)\/?$/i.exec(text) ?? [];
	if (port === undefined || (ipv6 !== undefined && !isIPv6(ipv6))) {
		throw new UsageError(`"${text}" is no address; write ${usage}`);
	}

	return {host: ipv6 ?? (name || LOOPBACK), port: parsePort(port, text)};
}

export function parsePort(digits: string, text: string): number {
	const port = Number(digits);
	if (port < 1 || port > 65_535) {
		throw new UsageError(`${text}: a port is a number from 1 to 65535`);
	}

	return port;
}
