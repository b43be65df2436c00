import {cleanJson} from '../../../support/clean.ts';

/** A record of logvisor's own as a logfmt line, so that it is read and queried like any other. */
export function recordOf(
	level: 'info' | 'error',
	message: string,
	fields: Record<string, string | number | undefined>,
): Buffer {
	const pairs = Object.entries({time: new Date().toISOString(), level, msg: message, ...fields})
		.filter(([, value]) => value !== undefined)
		.map(([key, value]) => `${key}=${/^[\w./:-]+$/.test(String(value)) ? value : cleanJson(value)}`);
	return Buffer.from(`${pairs.join(' ')}\n`);
}
