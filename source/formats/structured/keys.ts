import {WordTable} from '../word-table.ts';

/** What a key can mean to a record. */
export const TIME = 0;
export const LEVEL = 1;
export const MESSAGE = 2;
export const STACK = 3;
export const METHOD = 4;
export const TARGET = 5;
export const STATUS = 6;
export const CLIENT = 7;
/** A date whose time of day is under another key. */
export const DATE = 8;
/** The zone of a time that states none itself. */
export const ZONE = 9;
export const ROLES = 10;

const RANKS = 64;

// By role, the best first. Nested keys are joined with dots.
const keys = [
	`@timestamp timestamp time ts @t __realtime_timestamp t.$date t datetime asctime eventtime event_time time_iso8601
	time_local timemillis instant.epochsecond record.time.timestamp logtime log_time timeunixnano _time created startutc
	start_time timecreated timegenerated`,
	`level log.level severity levelname level_name lvl loglevel log_level @l @level severitytext severity_text priority
	record.level.name level.name leveldisplayname sev l s at levelno status`,
	`message msg @m @message renderedmessage event @mt messagetemplate short_message fields.message record.message
	textpayload jsonpayload.message body text log m error.message err.message error err`,
	`stack stacktrace stack_trace err.stack error.stack error.stack_trace exception exc_info traceback @x
	exception.stacktrace`,
	'method request_method request.method http_method http.method http.request.method requestmethod req.method',
	'request_uri uri request.uri path url url.original url.path http.url http.path requestpath req.url request',
	`status_code statuscode response_code http_status http.status_code http.response.status_code response.status
	downstreamstatus res.statuscode`,
	'client client_ip clientip request.client_ip remote_addr remote_ip request.remote_ip client.ip source.ip clienthost ip fwd',
	'date',
	'tz',
];

/** Gives a key's role and rank as one number. */
export const knownKeys = new WordTable(
	keys.flatMap((names, role) => names.split(/\s+/).map((name, rank) => [name, role * RANKS + rank] as const)),
);

export function roleOf(key: number): number {
	return key >> 6;
}

export function bestKeyOf(role: number): number {
	return role * RANKS;
}

export function keyNamed(name: string): number {
	return knownKeys.find(Buffer.from(name), 0, name.length);
}
