import {expect, test} from 'vitest';
import {loadRegexEngine} from '../../source/formats/custom/regex.ts';
import {batchOf} from '../helpers/logs.ts';
import {expectColumnsAsParsed, expectPrintedAsParsed, expectRowsAsRead} from './kernel-checks.ts';
import {read, readerFor, scan} from './read.ts';

// Written for these tests, in the manner of each program. CLIENT stands for the client's address.

const inSyslog = (text: string): string => `Jan  2 03:04:05 web1 ${text}`;

const refusals = [
	...[
		'sshd[7]: error: Received disconnect from CLIENT port 40022:3: Auth fail [preauth]',
		'sshd[7]: Authentication failure for ann from CLIENT via 198.51.100.2',
		'sshd[7]: error: PAM: Authentication failure for ann from CLIENT via 198.51.100.2',
		'sshd[7]: User root from CLIENT not allowed because not listed in AllowUsers',
		'dropbear[7]: Exit before auth from <CLIENT:40022>: Max auth tries reached - user invalid',
		'dovecot: auth: passwd-file(ann,CLIENT,<a1b2>): unknown user',
		'dovecot: auth-worker(7): pam(ann,CLIENT): pam_authenticate() failed: Authentication failure',
		'dovecot: pop3-login: Aborted login (tried to use disallowed plaintext auth, auth failed): rip=CLIENT, lip=198.51.100.2',
		'postfix-relay/smtpd[7]: NOQUEUE: reject: RCPT from unknown[CLIENT]: 554 5.7.1 Relay access denied',
		'postfix/postscreen[7]: NOQUEUE: reject: RCPT from [CLIENT]:40022: 550 5.7.1 blocked; helo=<[198.51.100.2]>',
		'postfix/smtpd[7]: warning: non-SMTP command from unknown[CLIENT]: GET / HTTP/1.1',
		'sm-mta[7]: 5A2: ruleset=check_rcpt, arg1=<a@198.51.100.2>, relay=a.example [CLIENT], reject=550 5.7.1 Relaying denied',
		'sm-mta[7]: 5A2: a.example [CLIENT] did not issue MAIL/EXPN/VRFY/ETRN during connection to MTA',
		'imapd[7]: LOGIN FAILED, user=ann, ip=[::ffff:CLIENT]',
		'cyrus/imap[7]: badlogin: a.example [CLIENT] plaintext ann SASL(-13): authentication failure: checkpass failed',
		'smtpd[7]: 0a1b smtp failed-command address=CLIENT host=a.example command="AUTH LOGIN" result="535 Authentication failed"',
		'pure-ftpd: (?@CLIENT) [WARNING] Authentication failed for user [ann]',
		'proftpd[7]: 198.51.100.2 (a.example[CLIENT]) - Maximum login attempts (3) exceeded, connection refused for ann',
		'xinetd[7]: libwrap refused connection to telnet (libwrap=in.telnetd) from CLIENT',
		'openvpn[7]: TLS Error: incoming packet authentication failed from [AF_INET]CLIENT:40022',
		'vsftpd[7]: refused connect from CLIENT (CLIENT)',
		'wordpress(shop)[7]: Authentication attempt for unknown user ann from CLIENT',
		'webmin[7]: Invalid login as root from CLIENT',
		'openvpn[7]: ann/CLIENT:1194 PLUGIN_CALL: plugin function PLUGIN_AUTH_USER_PASS_VERIFY failed with status 1',
		'stunnel[7]: Connection from CLIENT:40022 REFUSED by libwrap',
		'rsyncd[7]: auth failed on module backup from a.example (CLIENT) for ann: password mismatch',
		'radiusd[7]: Login incorrect (pap: Password mismatch): [ann] (from client CLIENT port 0)',
		'pvedaemon[7]: authentication failure; rhost=::ffff:CLIENT user=ann@pam msg=no such user',
		'named[7]: client @0x7f CLIENT#4000: view world: zone transfer of example.org refused',
		'sshd[7]: fatal: Unable to negotiate with CLIENT port 40022: no matching cipher found',
		'login[7]: FAILED LOGIN 1 FROM CLIENT FOR root, Authentication failure',
		'dovecot: imap-login: Aborted login (no auth attempts in 3 secs): rip=CLIENT, lip=198.51.100.2',
		'kernel: [UFW BLOCK] IN=eth0 OUT= SRC=CLIENT DST=198.51.100.2 PROTO=TCP DPT=22',
		'webmin[7]: Non-existent login as ann from CLIENT',
		'mail[7]: password fail ann@example.org:CLIENT',
		'imapd[7]: authentication error from CLIENT',
		'proftpd[7]: example.org (CLIENT[CLIENT]) - Maximum login attempts (3) exceeded, connection refused',
		'named[7]: client CLIENT#53: bad zone transfer request: non-authoritative zone',
		'sockd[7]: connection from CLIENT.40022 denied',
		'smtpd[7]: error,relay=::ffff:CLIENT,to=<ann@example.org>: 550 User <ann> unknown',
		'postfix/postscreen[7]: HANGUP after 2 from [CLIENT]:40022 in tests after SMTP handshake',
		'exim[7]: no MAIL in SMTP connection from [CLIENT]:40022 I=[198.51.100.2]:25 D=3s',
		'pbx[7]: got Event="FailedACL",LocalAddress="IPV4/TCP/198.51.100.2/5038",RemoteAddress="IPV4/TCP/CLIENT/40022"',
		'dovecot: auth: pam(ann,CLIENT): pam_authenticate() failed: Permission denied',
		'postfix/postscreen[7]: COMMAND COUNT LIMIT from [CLIENT]:40022 after RSET',
		'radiusd[7]: Ignoring request from unknown client CLIENT port 40022',
		'pgbouncer[7]: C-0x55: shop/198.51.100.9@CLIENT:40022 closing because: password authentication failed',
		'postfix/smtpd[7]: warning: Illegal address syntax from unknown[CLIENT] in MAIL command: <a b>',
		'dovecot: auth: ldap(ann,CLIENT,<a>): invalid credentials (given password: 198.51.100.9)',
		'kernel: DROP IN=eth0 OUT= SRC=CLIENT DST=198.51.100.2 PROTO=TCP DPT=23',
		'mail[7]: Spam attack detected from CLIENT',
		'Xvnc[7]: Connections: blacklisted: CLIENT',
		'portsentry[7]: Host: a.example/CLIENT Port: 143 TCP Blocked',
	].map(inSyslog),
	'2026-01-02 03:04:05 H=a.example [CLIENT] I=[198.51.100.2]:25 sender verify fail for <a@example.org>: Unrouteable address',
	'2026-01-02 03:04:05 [7] H=a.example ([198.51.100.9]) [CLIENT]:40112 I=[198.51.100.2]:25 rejected RCPT <b@example.org>',
	'2026-01-02 03:04:05 H=([198.51.100.9]) [CLIENT] F=<a@example.org> rejected RCPT <b@example.org>',
	'2026-01-02 03:04:05 TLS Error: cannot locate HMAC in incoming packet from [AF_INET]CLIENT:40022',
	'2026/01/02 03:04:05 http: TLS handshake error from CLIENT:40022: EOF',
	"2026-01-02  3:04:05 7 [Warning] Access denied for user 'master'@'CLIENT' (using password: YES)",
	'W0102 03:04:05.678901      77 auth.go:12] authentication failed for request from CLIENT:40022',
	'2026-01-02 03:04:05,678 web1 proftpd[7] example.org (a.example[::ffff:CLIENT]): USER ann (Login failed): Incorrect password',
	'level=warn srcip=CLIENT dstip=198.51.100.2 msg="login failed"',
	'2026-01-02 03:04:05,678 web1 proftpd[7] example.org (a.example[CLIENT]): USER ann (Login failed): Incorrect password',
	'2026-01-02 03:04:05 H=(198.51.100.9) [CLIENT]:40112 I=[198.51.100.2]:25 F=<a@example.org> rejected RCPT <b@example.org>: relay not permitted',
	'2026-01-02 03:04:05 login authenticator failed for ([198.51.100.9]) [CLIENT]:40112 I=[198.51.100.2]:587: 535 Incorrect authentication data',
	'2026-01-02 03:04:05 SMTP call from [CLIENT] I=[198.51.100.2]:25 dropped: too many syntax or protocol errors',
	"2026-01-02T03:04:05.678901Z 7 [Note] [MY-010926] [Server] Access denied for user 'root'@'CLIENT' (using password: YES)",
	"2026-01-02  3:04:05 7 [Warning] Host 'CLIENT' is blocked because of many connection errors",
	'2026-01-02 03:04:05.678 UTC [812] ann@shop FATAL:  no pg_hba.conf entry for host "CLIENT", user "ann", database "shop"',
	"2026-01-02 03:04:05.67 Logon       Login failed for user 'sa'. Reason: Password did not match. [CLIENT: CLIENT]".replace(
		'[CLIENT:',
		'[Client:',
	),
	`[2026-01-02 03:04:05] NOTICE[812] chan_sip.c: Registration from '<sip:100@198.51.100.2>' failed for 'CLIENT:5060' - Wrong password`,
	'Fri Jan  2 03:04:05 2026 [pid 812] [ann] FAIL LOGIN: Client "::ffff:CLIENT"',
	'[02-Jan-2026 03:04:05 +0000]: IMAP Error: Login failed for ann against 198.51.100.2 from CLIENT. AUTHENTICATE PLAIN',
	'2026/01/02 03:04:05 [I] Failed authentication attempt for ann from CLIENT:40022: user does not exist',
	'[2026-01-02 03:04:05.678][api::identity][ERROR] Username or password is incorrect. Try again. IP: CLIENT. Username: ann.',
	'03:04:05.678 [http-1] WARN  o.a.g.AuthenticationService - Authentication attempt from CLIENT for user "ann" failed.',
];

const others = [
	...[
		'shop[7]: connect to 192.0.2.7:5432 failed: Connection refused',
		'shop[7]: dial tcp 192.0.2.7:6379: connect: connection refused',
		'shop[7]: cannot load users from 192.0.2.7: connect ECONNREFUSED 192.0.2.7:80',
		'shop[7]: connection to server at "192.0.2.7", port 5432 failed: password authentication failed for user "shop"',
		'rsyncd[7]: auth failed on module a from a.example (192.0.2.7) for 198.51.100.9: no matching rule',
		'postfix/smtp[7]: 4A1B: host mx.example.org[192.0.2.7] refused to talk to me: 554 blocked',
		'shop[7]: rate limit reached for api host 192.0.2.7, backing off',
		'dovecot: auth: passwd-file(198.51.100.9,192.0.2.7,<a1b2>): unknown user',
		'shop[7]: login to 192.0.2.7 failed',
		'shop[7]: authentication failed for LDAP server 192.0.2.7',
		'shop[7]: message rejected by 192.0.2.7',
		'shop[7]: invalid response from 192.0.2.7 for user ann',
		'shop[7]: Login failed for user "a from 198.51.100.1" from 192.0.2.7',
		'shop[7]: Login failed for user 192.0.2.7',
		'shop[7]: Login failed with agent Chrome/120.0.0.0',
		'shop[7]: rejecting requests from 192.0.2.0/24',
		'shop[7]: backup of 192.0.2.7 failed',
		'shop[7]: user ann logged in from 192.0.2.7',
		'named[7]: bind to 192.0.2.7#53 failed: permission denied',
		'postfix/smtp[7]: 4A1B: host mx.example.org[192.0.2.7] said: 450 4.7.1 Client host rejected',
		'sm-mta[7]: 5A2: to=<a@example.org>, relay=mx.example.org. [192.0.2.7], dsn=4.0.0, stat=Deferred: access denied',
		"named[7]: REFUSED unexpected RCODE resolving 'example.org/A/IN': 192.0.2.7#53",
		'mount[7]: access denied while mounting 192.0.2.7:/srv',
		'fetchmail[7]: Authorization failure on ann@192.0.2.7',
		'sssd[7]: Authentication provider 192.0.2.7 is offline, error 5',
		'shop[7]: user sync failed: timeout reading from 192.0.2.7:389',
		'shop[7]: HTTP client error: request failed for 192.0.2.7',
	].map(inSyslog),
	'2026-01-02 03:04:05 1vA2b3-0004Cd-5E H=mx.example.org [192.0.2.7] Connection refused',
	'2026-01-02 03:04:05 1vA2b3-0004Cd-5E ** a@example.org T=remote_smtp H=mx.example.org [192.0.2.7]: SMTP error from remote mail server: 550 User unknown',
	'E0102 03:04:05.678901      77 node.go:12] User "system:node:192.0.2.7" cannot list pods: forbidden',
	'2026-01-02 03:04:05 ERROR auth::login failed in 00:00:05 for aa:bb:cc:dd:ee:ff',
];

/** The client that a parse gives, which the scan must count too. */
function clientOf(text: string): string | undefined {
	const bytes = Buffer.from(`${text}\n`);
	const {client} = read(bytes)[0].fields;
	const {clientStart, clientEnd} = scan(readerFor(bytes), bytes);
	expect(clientStart[0] < 0 ? client : bytes.toString('latin1', clientStart[0], clientEnd[0])).toBe(client ?? '');
	return client;
}

test.each(refusals)('finds the client in %s', text => {
	expect(clientOf(text.replaceAll('CLIENT', '192.0.2.7'))).toBe('192.0.2.7');
});

test.each(others)('finds none in %s', text => {
	expect(clientOf(text)).toBeUndefined();
});

test.each([
	['{"level":"warn","msg":"login failed for ann from CLIENT:40022"}', true],
	['{"level":"info","message":"Login failed for \\"ann\\" from \\u003cCLIENT\\u003e","ip":"198.51.100.2"}', true],
	['level=warn msg="wrong password for ann from CLIENT" took=2s', true],
	['2026-01-02T03:04:05.678901234Z stdout F {"level":"warn","msg":"refused connection from CLIENT"}', true],
	[
		'{"log":"level=warn msg=\\"refused connection from CLIENT\\"\\n","stream":"stdout","time":"2026-01-02T03:04:05Z"}',
		true,
	],
	['{"level":"warn","msg":"login failed for 198.51.100.1","client_ip":"CLIENT"}', true],
	['{"level":"warn","msg":"Login failed","ip":"CLIENT"}', true],
	['level=error msg="wrong password" ip_address=CLIENT', true],
	['{"level":"warn","msg":"connection refused","ip":"CLIENT"}', false],
	['{"level":"warn","msg":"dial tcp CLIENT: connection refused"}', false],
	['{"level":"info","msg":"ann logged in from CLIENT"}', false],
])('searches the message of %s', (line, hasClient) => {
	for (const address of ['192.0.2.7', ...(line.includes('CLIENT:4') ? [] : ['2001:db8::7', '::1'])]) {
		const bytes = Buffer.from(`${line.replace('CLIENT', address)}\n`.repeat(60));
		expectRowsAsRead(bytes);
		expectColumnsAsParsed(batchOf(bytes.toString()));
		expectPrintedAsParsed(batchOf(bytes.toString()));
		expect(read(bytes)[59].fields.client).toBe(hasClient ? address : undefined);
	}
});

test('finds an IPv6 client', () => {
	expect(clientOf(inSyslog('shop[7]: wrong password for ann from [2001:db8::7]:40022'))).toBe('2001:db8::7');
});

test.each([
	['2026-01-02 03:04:05', 'H=(198.51.100.9) [2001:db8::7]:40112 I=[198.51.100.2]:25 rejected RCPT <b@example.org>'],
	['Jan  2 03:04:05 mx sm-mta[7]:', '5A2: a.example [IPv6:2001:db8::7]: VRFY root [rejected]'],
	['2026-01-02 03:04:05,678 [2001:db8::7] WARN', 'login failed'],
	['Jan 02 03:04:05 auth: Info:', 'sql(ann@example.org,2001:db8::7,<a1b2>): Password mismatch'],
])('finds an IPv6 client in %s %s', (header, message) => {
	const [record] = read(`${header} ${message}\n`);
	expect(record).toMatchObject({message, fields: {client: '2001:db8::7'}});
});

test("leaves the header's client alone", () => {
	expect(clientOf('2026-01-02 03:04:05 [192.0.2.7] WARN login failed for 198.51.100.1')).toBe('192.0.2.7');
});

test('a named instance of Postfix is Postfix', () => {
	const [record] = read(
		`${inSyslog('postfix-bulk/smtp[7]: 4A1B: to=<a@example.org>, status=bounced (no such user)')}\n`,
	);
	expect(record).toMatchObject({level: 'error', fields: {queue_id: '4A1B'}});
});

test.each([
	'2026-01-02 03:04:05,678 INFO [main] a.Pay - card refused for ann',
	'[Fri Jan 02 03:04:05.678901 2026] [php:notice] [pid 7] card refused for ann',
	'I0102 03:04:05.678901    4312 pay.go:88] card refused for ann',
])("a user's pattern gives its fields in %s", async text => {
	await loadRegexEngine();
	const customMessages = [{pattern: '^card refused for (?<client>\\w+)', level: 'error'}];
	const bytes = Buffer.from(`${text}\n`.repeat(100));
	const {clientStart, clientEnd} = scan(readerFor(bytes, {customMessages}), bytes);
	expect(bytes.toString('latin1', clientStart[99], clientEnd[99])).toBe('ann');
	expect(read(bytes, {customMessages})[99]).toMatchObject({level: 'info', fields: {client: 'ann'}});
});

test('an IPv6 client that is written in full is found on a line that states its level', () => {
	const client = '2001:db8:0:0:0:0:0:7';
	expect(clientOf(`2026-01-02 03:04:05 WARN wrong password for ann from ${client}`)).toBe(client);
});
