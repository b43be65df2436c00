import {WordTable} from '../word-table.ts';
import {RANK_BITS, RANKS} from './roles.ts';

/** The keys as they stand in the envelopes of Azure Monitor and Google Cloud Logging. */
function enveloped(names: string): string {
	return names.replace(/\S+/g, 'properties.$& jsonpayload.$&');
}

// By role, in the order of roles.ts, the best first. Case is ignored, and nested keys are joined with dots.
const keys = [
	`@timestamp timestamp time ts @t __realtime_timestamp t.$date t datetime asctime eventtime event_time time_iso8601
	time_local timemillis instant.epochsecond record.time.timestamp logtime log_time timeunixnano _time created startutc
	start_time timecreated timegenerated time_unix_nano observedtimeunixnano observed_timestamp unixtime unix_time
	calendartime timestamp_ms edgestarttimestamp eventtimestamp published _source.@timestamp attributes.timestamp`,
	`level log.level severity levelname level_name lvl loglevel log_level @l @level severitytext severity_text
	error_severity severitynumber severity_number priority record.level.name level.name leveldisplayname
	${enveloped('level loglevel severity')} severitylevel _source.level _source.log.level event.level sev l s at levelno
	status attributes.status`,
	`message msg @m @message renderedmessage event @mt messagetemplate short_message fields.message record.message
	textpayload ${enveloped('message msg log')} resultdescription displaymessage _source.message event.message event.msg
	attributes.message body body.stringvalue text log m
	error.message err.message error err`,
	`stack stacktrace stack_trace err.stack error.stack error.stack_trace exception exc_info traceback @x
	exception.stacktrace`,
	`method request_method request.method http_method http.method http.request.method requestmethod req.method
	httprequest.requestmethod httpmethod req_method meta.req.method properties.requestmethod clientrequestmethod
	${enveloped('httpmethod method csmethod')} csmethod cs-method verb`,
	`request_uri uri request.uri path url url.original url.path http.url http.path requestpath req.url request
	httprequest.requesturl request.url request.path request_path request_url requesturi req.originalurl req.path
	http.target http.request.url url.full meta.req.url properties.requestpath clientrequesturi
	${enveloped('requesturi url path csuristem')} csuristem cs-uri-stem clientrequestpath`,
	`status_code statuscode response_code http_status http.status_code http.response.status_code response.status
	downstreamstatus res.statuscode httprequest.status http.status response.statuscode response.status_code res.status
	response_status resp_status responsecode httpstatus meta.res.statuscode properties.statuscode edgeresponsestatus
	${enveloped('httpstatus httpstatuscode responsecode status scstatus')} httpstatuscode scstatus sc-status code`,
	`client client_ip clientip request.client_ip remote_addr remote_ip request.remote_ip client.ip source.ip clienthost
	remoteaddr remoteip remoteaddress req.remoteaddress httprequest.remoteip client.address client_addr clientaddr
	remote_host downstream_remote_address ${enveloped('clientip client_ip cip')} cip c-ip calleripaddress
	sourceipaddress source_ip_address src_ip srcip client_ip_address protopayload.requestmetadata.callerip client.ipaddress
	attr.client attr.remote remote-addr remote_address client-ip remip rhost ip ip_address ipaddress source_ip fwd req.ip
	x_forwarded_for http_x_forwarded_for`,
	'date',
	// CloudFront's own keys show that a time is in UTC.
	'tz x-edge-location x-edge-request-id x-edge-result-type x_edge_location x_edge_request_id x_edge_result_type',
	'reqid hostidentifier',
	'tags',
	'query',
];

/** Gives a key's role and rank as one number. */
export const knownKeys = new WordTable(
	keys.flatMap((names, role) => names.split(/\s+/).map((name, rank) => [name, role * RANKS + rank] as const)),
);

/** -1 for a key that is not known. */
export function roleOf(key: number): number {
	return key >> RANK_BITS;
}

export function keyNamed(name: string): number {
	const bytes = Buffer.from(name);
	return knownKeys.find(bytes, 0, bytes.length);
}

/** Keys that the readers treat apart from the others of their role. */
export const statusKey = keyNamed('status');
export const pathKey = keyNamed('path');
export const clientKey = keyNamed('client');
export const zoneKey = keyNamed('tz');
export const elasticTimeKey = keyNamed('@timestamp');
/** Serilog's compact format has this time, and leaves out the level of information. */
export const compactTimeKey = keyNamed('@t');
/** From here on a message is an error's text, which says too little without the other fields. */
export const firstErrorKey = keyNamed('error.message');
/** From here on an address is the client's only in a request or a refusal. */
export const firstVagueClientKey = keyNamed('ip');
