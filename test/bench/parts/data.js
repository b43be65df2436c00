import fs from 'node:fs';

const START = Date.UTC(2025, 2, 3);
const agents = [
	'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0',
	'Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) Mobile/15E148',
	'curl/8.5.0',
];
const sections = ['api/orders', 'api/users', 'products', 'static/img', 'blog', 'search'];
const statuses = [...Array(88).fill(200), 301, 302, 304, 304, 304, 401, 403, 404, 404, 404, 500, 503];
const levels = [
	...Array(80).fill('info'),
	...Array(8).fill('debug'),
	...Array(7).fill('warn'),
	...Array(5).fill('error'),
];
const messages = [
	({path, id}) => `File does not exist: /var/www${path} request_id=${id}`,
	({id, small}) => `Order ${id} accepted with ${small} items`,
	({client, small}) => `Connection to ${client}:5432 took ${small} ms`,
	({id, small}) => `Cache miss for key user:${small} request_id=${id}`,
	({path, small}) => `Upstream timed out after ${small} ms while reading ${path}`,
];

/** Seeded values for line `n`: 50,000 clients and 6,000 paths, both skewed, and an id that no other line has. */
function factsOf(n, random) {
	const client = Math.floor(random() ** 2 * 50_000);
	const page = Math.floor(random() ** 2 * 6000);
	const pick = list => list[Math.floor(random() * list.length)];
	const facts = {
		n,
		client: `198.18.${client >> 8}.${client & 255}`,
		path: `/${sections[page % sections.length]}/${page}`,
		id: (Math.imul(n, 0x9e_37_79_b1) >>> 0).toString(16).padStart(8, '0') + n.toString(16).padStart(8, '0'),
		small: Math.floor(random() * 9000) + 1,
		level: pick(levels),
		status: pick(statuses),
		agent: pick(agents),
	};
	facts.message = pick(messages)(facts);
	facts.random = random;
	return facts;
}

const daemons = [
	({client, small}) => `sshd[${small}]: Accepted publickey for deploy from ${client} port ${small + 40_000} ssh2`,
	({client, small}) => `sshd[${small}]: Failed password for root from ${client} port ${small + 40_000} ssh2`,
	({small}) => `CRON[${small}]: (root) CMD (/usr/local/bin/backup --part ${small % 7})`,
	({small}) => `systemd[1]: Started session-${small}.scope - Session ${small} of User deploy.`,
	({id, small}) => `postfix/smtp[${small}]: ${id.slice(0, 10)}: to=<ann@example.org>, delay=0.${small}, status=sent`,
	({message}) => `shop[812]: ${message}`,
];

/** Milliseconds, around 40 and with a long tail. */
function durationOf(random) {
	return 40 * Math.exp((random() + random() + random() - 1.5) * 2.4);
}

/** A line's keys and values in a random order, with some of them left out. One line in 100,000 has a rare word. */
function variedFields({client, path, id, level, status, message, random}, {date, clock, fraction}) {
	const fields = [
		['time', `${date}T${clock}.${fraction}Z`],
		['level', level],
		['msg', random() < 1e-5 ? 'Ledger checksum mismatch' : message],
		random() < 0.95 && ['host', `web${Math.floor(random() * 20)}`],
		random() < 0.9 && ['duration_ms', Math.round(durationOf(random) * 10) / 10],
		random() < 0.5 && ['path', path],
		random() < 0.5 && ['status', status],
		random() < 0.3 && ['client', client],
		random() < 0.4 && ['trace_id', id],
	].filter(Boolean);
	for (let index = fields.length - 1; index > 0; index--) {
		const other = Math.floor(random() * (index + 1));
		[fields[index], fields[other]] = [fields[other], fields[index]];
	}

	return fields;
}

export const layouts = {
	access: ({client, path, id, status, small, agent}, {day, month, year, clock}) =>
		`${client} - - [${day}/${month}/${year}:${clock} +0000] "GET ${path}?id=${id} HTTP/1.1" ${status} ${small * 7} "-" "${agent}"\n`,
	error: ({client, level, small, message}, {weekday, day, month, year, clock, fraction}) =>
		`[${weekday} ${month} ${day} ${clock}.${fraction}000 ${year}] [core:${level}] [pid ${small}:tid ${small * 7919}] [client ${client}:${small}] ${message}\n`,
	log4j: ({level, small, message}, {date, clock, fraction}) =>
		`${date} ${clock},${fraction} ${level.toUpperCase().padEnd(5)} [worker-${small % 32}] com.example.shop.OrderService - ${message}\n`,
	json: ({client, path, id, level, small, message}, {date, clock, fraction}) =>
		`{"time":"${date}T${clock}.${fraction}Z","level":"${level}","msg":"${message}","service":"shop","client":"${client}","path":"${path}","took":${small},"trace_id":"${id}"}\n`,
	syslog: (facts, {date, clock, fraction}) =>
		`${date}T${clock}.${fraction}000+00:00 web${facts.small % 4} ${daemons[facts.small % daemons.length](facts)}\n`,
	'varied-json': (facts, time) => `${JSON.stringify(Object.fromEntries(variedFields(facts, time)))}\n`,
	// For half an hour, most of one host's records are errors.
	incident: (facts, time) => {
		const record = Object.fromEntries(variedFields(facts, time));
		const fails = facts.n >= 600_000 && facts.n < 690_000 && record.host === 'web2' && facts.random() < 0.8;
		return `${JSON.stringify(fails ? {...record, level: 'error'} : record)}\n`;
	},
	'varied-logfmt': (facts, time) =>
		`${variedFields(facts, time)
			.map(([key, value]) => (key === 'msg' ? `${key}="${value}"` : `${key}=${value}`))
			.join(' ')}\n`,
	'timed-access': (facts, time) =>
		`${layouts.access(facts, time).trimEnd()} ${(durationOf(facts.random) / 1000).toFixed(3)}\n`,
	'timed-log4j': (facts, time) => {
		const pairs = variedFields(facts, time).filter(([key]) => ['host', 'duration_ms', 'status'].includes(key));
		return `${[layouts.log4j(facts, time).trimEnd(), ...pairs.map(pair => pair.join('='))].join(' ')}\n`;
	},
};

export function timeOfLine(n) {
	return START + n * 20;
}

/** A function that gives the next `count` lines, fifty to a second of log time unless `time` is given. */
export function lineMaker(layout) {
	let n = 0;
	let seed = 1;
	let second;
	let parts;
	const random = () => {
		seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
		return seed / 2 ** 32;
	};

	return (count, time) => {
		let text = '';
		for (const end = n + count; n < end; n++) {
			const at = time ?? timeOfLine(n);
			if (second !== Math.floor(at / 1000)) {
				second = Math.floor(at / 1000);
				const [weekday, day, month, year, clock] = new Date(at).toUTCString().split(/,? /);
				parts = {weekday, day, month, year, clock, date: new Date(at).toISOString().slice(0, 10)};
			}

			parts.fraction = String(at % 1000).padStart(3, '0');
			text += layouts[layout](factsOf(n, random), parts);
		}

		return text;
	};
}

export function writeLog(file, layout, lines) {
	const next = lineMaker(layout);
	const fd = fs.openSync(file, 'w');
	for (let written = 0; written < lines; written += 10_000) {
		fs.writeSync(fd, next(Math.min(10_000, lines - written)));
	}

	// Otherwise the kernel writes it out in the middle of a measurement.
	fs.fsyncSync(fd);
	fs.closeSync(fd);
	return file;
}
