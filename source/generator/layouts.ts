import type {GeneratedRequest} from './content.ts';

export type GeneratedEntry = {
	readonly module: string;
	readonly level: string;
	readonly pid: number;
	/** With its port. */
	readonly client?: string | undefined;
	readonly message: string;
};

let cached = {second: Number.NaN, access: '', errorStart: '', year: ''};

/** Apache's combined format, without the newline. */
export function accessLine(
	time: number,
	{client, method, path, status, bytes, referrer, agent}: GeneratedRequest,
): string {
	const size = status === '304' || status === '204' || method === 'HEAD' ? '-' : bytes;
	return `${client} - - [${stamps(time).access}] "${method} ${path} HTTP/1.1" ${status} ${size} "${referrer}" "${agent}"`;
}

/** Apache 2.4's error log, without the newline. */
export function errorLine(time: number, {module, level, pid, client, message}: GeneratedEntry): string {
	const {errorStart, year} = stamps(time);
	const micros = String(Math.floor((time - Math.floor(time / 1000) * 1000) * 1000)).padStart(6, '0');
	const from = client ? ` [client ${client}]` : '';
	return `[${errorStart}.${micros} ${year}] [${module}:${level}] [pid ${pid}:tid ${pid + 17}]${from} ${message}`;
}

/** In local time, as Apache writes it. Spelled once a second, since a Date for each line would cost most of the time. */
function stamps(time: number): typeof cached {
	const second = Math.floor(time / 1000);
	if (second !== cached.second) {
		const [weekday, month, day, year = '', clock, zone = ''] = new Date(second * 1000).toString().split(' ');
		const access = `${day}/${month}/${year}:${clock} ${zone.slice('GMT'.length)}`;
		cached = {second, access, errorStart: `${weekday} ${month} ${day} ${clock}`, year};
	}

	return cached;
}
