import {COLON, DOT, isDigit, SPACE} from '../../bytes.ts';
import {registerMessageFields} from '../../fields/message-fields.ts';
import {unescaped} from '../../structured/escapes.ts';
import {LiteralIndex, MATCHED_LIMIT, SHORTEST_LITERAL} from '../literal-index.ts';
import type {MessageMatcher} from '../matcher.ts';

// Finds the client of a failed login or a refused connection, in any program's words. A wrong client is worse than
// none: it may be the server's own address, or one that a stranger typed as a name. So in doubt there is none.

/** A message is looked at only if it has one of these, in small letters, in capitals or with a capital first. */
const SIGNS = `failed_ _failed failed: failed, failure auth_fail authfail login_fail fail_login verify_fail invalid
	incorrect password authent authori credential attempt wrong_pass wrong_user bad_pass bad_user bad_auth bad_login
	badlogin mismatch unknown_user user_unknown no_such not_found not_exist n't_exist existent unsuccessful not_allowed
	disallow not_permitted forbidden illegal _denied denied_ denying refused refusing _reject rejected reject: reject=
	rejecting blocked blocking _locked _banned banning dropped _listed listed_ -listed blacklist blocklist whitelist
	rate_limit ratelimit too_many exceeded auth_error login_error TLS_error SSL_error error_from syntax_error
	protocol_error SSL_accept before_auth unable_to_auth cannot_auth no_auth max_auth no_regist pg_hba. non-SMTP
	did_not_issue [preauth] aborted_login not_match n't_match no_matching n't_find malformed pipelining violation _attack
	PREGREET DNSBL_rank UFW_BLOCK LIMIT_from hangup_ no_MAIL >_unknown "failed ignoring_ ban_list DROP_IN=`;

const loginWord =
	/auth|log[ _-]?[io]n|sign[ _-]?in|passw|passphrase|credential|\buser|account|sasl|kerberos|regist(?:er|ration)|\b(?:2fa|otp|totp|token|api key)\b|acl\b|access denied/i;
const failureWord =
	/fail|invalid|incorrect|wrong|\bbad|mismatch|unknown (?:user|login|account)|user (?:\S+ )?unknown|\bno (?:such|matching|passw|regist)|non-?existent|unsuccessful|unauth|illegal|malformed|error|unable|cannot|denied|locked|expired|too many|exceeded|abort|reached|violation|attack|pipelining|(?:no|before|without) auth|(?:not|n't) (?:match|find|found|exist|(?:have )?work)|\[preauth]/i;
const refusalWord =
	/refus|reject|den(?:y|ied)|\bblock(?:ed|ing)|\bban(?:n| list)|dropped(?! \d)|\bdrop in=|ignoring (?:query|request|connection)|forbidden|unauthori|disallow|not[ -](?:allowed|permitted|authori|authent|(?:white-?)?listed)|(?:black|block)-?list|listed (?:as|at|by|in)|too many|pg_hba|non-smtp|smtp (?:syntax|protocol) error|did not issue|no mail in|hangup after|rate ?limit|(?:limit|attack(?: detected)?) from|pregreet|dnsbl|ufw block|no matching (?:cipher|key|host)|(?:handshake|negotiation|tls|ssl|verify|connection from \S+) fail/i;
const inbound =
	/\b(?:packet|request|command|query|connect|connection|ssl_accept|attempt|handshake)s?(?: \S+)? from\b|\bfrom \S+\[[\da-f]/i;
const namesClient = /\bclient:? ["'[]?(?:@0x|\d+\.\d)/i;
/** What the system says to a program whose own call was refused. */
const ownRefusal =
	/(?:(?<!, )connection refused|(?<!, |authenticat\S+ failed: )permission denied)(?! (?:from|for)\b)|ECONNREFUSED|too many open/gi;
/** The program was itself the client, so an address is the server's unless it says otherwise. */
const outbound =
	/connect(?:ing|ion|ed)?(?:\(\))? (?:to|with) (?:the )?(?:\S+[.:]\S|server|host|node|broker|d(?:ata)?b|backend|ldap)|\bdial |upstream|\bfetch|download|(?<!user |for |['"=<])\b(?:replica|primary\b|master\b)|by server|(?:response|reply|answer|status|read|reading|(?<!(?:auth\w*|login|ssl|tls|handshake|protocol) )error|received(?! (?:request|packet|command))) (?:\S+ )?from|\bsaid:|refused to talk|while receiving|retrying|trying again|backing off|\bstat=|\bstatus=(?:sent|bounced|deferred)| T=\w*smtp/i;
/** A share's path, or the port of a well-known service, after an address. */
const serverEnding =
	/^]?[:#](?:\/|tcp:|(?:2[125]|53|80|110|143|389|443|465|587|636|99[35]|1433|3306|5432|5672|6379|8080|8443|9092|9200|27017)\b)/;

const IPV4 = String.raw`(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)`;
const GROUPS = String.raw`[\da-f]{1,4}(?::[\da-f]{1,4}){0,6}`;
const IPV6 = String.raw`(?:[\da-f]{1,4}:){7}[\da-f]{1,4}|(?=[a-f:]*\d)(?:${GROUPS})?::${GROUPS}`;
/** A port may follow after a dot, as BSD writes it. */
const addresses = new RegExp(
	String.raw`(?<![\w.-])(?:(?:::ffff:)?(${IPV4})|(?<!(?<!ipv)[\da-f:]:)(${IPV6}))(?![\w-]|\.(?!\d{4,5}\b(?!\.\d))\w)`,
	'gi',
);

/** What may stand between a label and its address. */
const GAP = `["']?[ :=]{0,3}(?:@0x[0-9a-f]+ |["'\`[(<{/]|ipv[46]:|(?:ipv[46]/)?(?:udp|tcp|tls|wss?)[/:]|AF_INET6?]){0,4}$`;
const labelled = (labels: string): RegExp => new RegExp(`(?:${labels})${GAP}`, 'i');
const notClient = labelled(
	String.raw`\b(?:I|lip|laddr|dst|dest\w*|(?:to|on|at)(?: \S+@)?|via|with|against|helo|ehlo|version|user(?:name)?|name|(?:given|with) password|(?<!(?:failed|invalid|bad) )login|(?:refused|rejected|denied|blocked) by|(?:local|server|node|broker|agent|provider|resolver|listen\w*|bind|target|backend|proxy|gateway)[ _-]?(?:ip|host|addr\w*)?)|[-=]>|://|\\\\|sips?:[^\s@]*@?|<[^\s<>]*@`,
);
/** The surest sign first. An address that has none comes after them all. */
const clientSigns = [
	labelled(String.raw`\b(?:rip|rhost|attacker|(?:client|remote|src|source|peer)[ _-]?(?:ip|host)?[ _-]?(?:addr\w*)?)`),
	labelled(String.raw`\b(?:from|for|by|host|ip(?:v?[46])?|(?:ip[ _-]?)?addr(?:ess)?)|'@|\bfrom \S+ (?=\()`),
	/\[(?:ipv6:)?$/i,
	/^$|(?:[(<@]|[:,] ?|[\w(]\/)$/,
];
const EXPLICIT = 0;
const LABELLED = 1;
const BRACKETED = 2;
const UNMARKED = clientSigns.length;
/** How much of the text before an address is looked at. */
const CONTEXT = 60;

let signIndex: LiteralIndex | undefined;

/** Tried after every other entry. It gives no level. */
export const refusedClientMatcher: MessageMatcher = {
	level: undefined,
	literals: SIGNS.split(/\s+/).flatMap(spellings),
	readsDigits: true,
	hasFields: true,
	fieldsNumber: registerMessageFields({names: ['client'], read: fieldsIn}),
	clientIn: findRefusedClient,
	fieldsIn,
};

/** Where the client stands in a message of JSON or logfmt, from its start to its end. */
export function refusedClientInValue(bytes: Buffer, start: number, end: number): [number, number] | undefined {
	const mayHaveClient = mayHoldAddress(bytes, start, Math.min(end, start + MATCHED_LIMIT));
	const text = mayHaveClient ? textWithSign(bytes, start, end) : undefined;
	const client = text && findRefusedClient(unescaped(text));
	const at = client ? text.indexOf(client) : -1;
	return at < 0 ? undefined : [start + at, start + at + client!.length];
}

/** Whether this message of JSON or logfmt makes the address of a key such as `ip` a client's. */
export function tellsOfRefusal(bytes: Buffer, start: number, end: number): boolean {
	const text = textWithSign(bytes, start, end);
	return text !== undefined && worstRankFor(unescaped(text)) >= LABELLED;
}

function textWithSign(bytes: Buffer, start: number, valueEnd: number): string | undefined {
	const end = Math.min(valueEnd, start + MATCHED_LIMIT);
	signIndex ??= new LiteralIndex([refusedClientMatcher.literals]);
	return signIndex.search(bytes, start, end) === 0 ? undefined : bytes.toString('latin1', start, end);
}

/** A quick test for three dots before digits, for `::`, or for the seven colons of a full IPv6 address. */
export function mayHoldAddress(bytes: Buffer, start: number, end: number): boolean {
	for (let at = start, dots = 0, colons = 0; at < end; at++) {
		const byte = bytes[at]!;
		if (byte === COLON && bytes[at + 1] !== SPACE && ((at > start && bytes[at - 1] === COLON) || ++colons === 7)) {
			return true;
		}

		if (byte === DOT && isDigit(bytes[at + 1]!) && ++dots === 3) {
			return true;
		}
	}

	return false;
}

function fieldsIn(message: string): {client: string | undefined} {
	return {client: findRefusedClient(message)};
}

function findRefusedClient(message: string): string | undefined {
	const found = [...message.matchAll(addresses)];
	const worstRank = found.length === 0 ? -1 : worstRankFor(message);
	let best = new Set<string>();
	let bestRank = worstRank;
	for (const match of worstRank < 0 ? [] : found) {
		const rank = rankOf(message, match);
		if (rank < bestRank) {
			best = new Set();
			bestRank = rank;
		}

		if (rank === bestRank) {
			best.add(match[1] ?? match[2]!);
		}
	}

	return best.size === 1 ? [...best][0] : undefined;
}

/** The least sure sign that will do in this message, or -1 if it is about no login and no refusal. */
function worstRankFor(message: string): number {
	const text = message.replace(ownRefusal, '');
	const isFailedLogin = loginWord.test(text) && failureWord.test(text);
	const isOutbound = outbound.test(message) || text.length < message.length;
	if (!isFailedLogin && !refusalWord.test(text)) {
		return failureWord.test(message) ? worstRankForFailure(message, isOutbound) : -1;
	}

	if (isOutbound) {
		return EXPLICIT;
	}

	return isFailedLogin ? UNMARKED : UNMARKED - 1;
}

/** Any failure is a refusal where it is plain that the other side came first. */
function worstRankForFailure(message: string, isOutbound: boolean): number {
	if (namesClient.test(message)) {
		return EXPLICIT;
	}

	return !isOutbound && inbound.test(message) ? BRACKETED : -1;
}

/** The place of its sign in `clientSigns`. Infinite where the address is not the client's. */
function rankOf(message: string, {0: address, index}: RegExpExecArray): number {
	const before = message.slice(Math.max(0, index - CONTEXT), index);
	const after = message.slice(index + address.length, index + address.length + CONTEXT);
	// A mail client's own word for itself stands in round brackets, before the address that the server has seen.
	const isGreeting = /\(\[?$/.test(before) && /^]?\) \[/.test(after);
	const isVersion = /(?<![\w.-])[a-z][\w-]*\/$/i.test(before) && !/^[:/]\d/.test(after);
	const isNetwork = address === '0.0.0.0' || (address.endsWith('.0') && /^\/\d\d?\b/.test(after));
	const isUserName = after.startsWith('@');
	if (isGreeting || isVersion || isNetwork || isUserName || notClient.test(before)) {
		return Number.POSITIVE_INFINITY;
	}

	const rank = clientSigns.findIndex(sign => sign.test(before));
	const isLabelled = rank === EXPLICIT || rank === LABELLED;
	if (!isLabelled && serverEnding.test(after)) {
		return Number.POSITIVE_INFINITY;
	}

	return rank < 0 ? UNMARKED : rank;
}

/** `bad_pass` gives `bad pass`, `Bad pass`, `Bad Pass`, `BAD PASS`, and the same with the underscore or with nothing. */
function spellings(sign: string): string[] {
	const spaced = sign.replaceAll('_', ' ');
	const capitalised = spaced.replace(/\b[a-z]/g, letter => letter.toUpperCase());
	const sentence = spaced.replace(/[a-z]/, letter => letter.toUpperCase());
	const all = [
		spaced,
		spaced.toLowerCase(),
		sentence,
		capitalised,
		spaced.toUpperCase(),
		sign,
		sign.toUpperCase(),
		capitalised.replaceAll(' ', ''),
	];
	return [...new Set(all)].filter(text => text.length >= SHORTEST_LITERAL);
}
