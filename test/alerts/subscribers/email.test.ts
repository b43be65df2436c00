import {expect, test} from 'vitest';
import {scratch, until} from '../../helpers/cli.ts';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';
import {certificate, closedPort, muteServer, smtpServer} from '../helpers/servers.ts';

const base = {email: 'ops@example.com', from: 'Logs <logs@example.com>', host: '127.0.0.1'};
const login = {user: 'ann', password: 'mail-password'};
const refusal = (responseCode: number, text: string) => Object.assign(new Error(text), {responseCode});
const onAuth = ({username, password}, _session, done) =>
	password === login.password ? done(null, {user: username}) : done(refusal(535, `${password} is wrong`));

test('sends plain text, and a resolved notice as a reply', async () => {
	const {mails, port} = await smtpServer();
	const {send} = await subscriberOf({...base, email: ['a@example.com', 'b@example.com'], port});
	expect(await send()).toBeUndefined();
	await send(messageOf('over', {type: 'resolved', id: 'id2', resolves: 'id1'}));
	expect(mails[0].to).toEqual(['a@example.com', 'b@example.com']);
	expect(mails[0].headers).toContain('Message-ID: <id1@logvisor>');
	expect(mails[0].headers).toContainEqual(expect.stringMatching(/^Subject: \[FIRING] errors: 5 records in 1s/));
	expect(mails[0].body).toContain('Sample: 5 records in 1s');
	expect(mails[1].headers).toContain('In-Reply-To: <id1@logvisor>');
});

test('log text adds no header, recipient or markup', async () => {
	const {mails, port} = await smtpServer();
	await (await subscriberOf({...base, port})).send(messageOf('x\r\nBcc: b@example.com\r\n\r\n.\r\n<b>hi</b>'));
	expect(mails).toMatchObject([{to: ['ops@example.com']}]);
	expect(mails[0].headers.filter(header => /^(bcc|content-type)/i.test(header))).toEqual([
		'Content-Type: text/plain; charset=utf-8',
	]);
	expect(mails[0].body).toContain('x\\x0d\\x0aBcc: b@example.com');
});

test.each([undefined, 'implicit'])('logs in over TLS (%s), trusting the given authority', async tls => {
	const pair = certificate();
	const {mails, port} = await smtpServer({...pair, secure: tls === 'implicit', authOptional: false, onAuth});
	const {send} = await subscriberOf({...base, ...login, port, tls, ca: 'ca.pem'}, scratch({'ca.pem': pair.cert}));
	expect(await send()).toBeUndefined();
	expect(mails).toMatchObject([{secure: true, user: 'ann'}]);
});

test('the password goes neither to an unknown certificate nor in the clear', async () => {
	let logins = 0;
	const options = {allowInsecureAuth: true, onAuth: (_auth, _session, done) => done(null, {user: ++logins})};
	const unknown = await smtpServer(options);
	const plain = await smtpServer({...options, disabledCommands: ['STARTTLS']});
	const faultAt = async (port: number, more = {}) => (await subscriberOf({...base, ...login, port, ...more})).send();
	expect((await faultAt(unknown.port))?.message).toMatch(/self.signed/);
	expect((await faultAt(plain.port))?.message).toMatch(/STARTTLS/);
	expect(logins).toBe(0);
	expect(await faultAt(plain.port, {tls: 'none'})).toBeUndefined();
	expect(logins).toBe(1);
});

test('a failed login is named without the password', async () => {
	const {port} = await smtpServer({allowInsecureAuth: true, onAuth});
	const {send} = await subscriberOf({...base, user: 'ann', password: 'mistyped', port, tls: 'none'});
	expect(await send()).toMatchObject({message: expect.stringContaining('535 *** is wrong'), refused: false});
});

test.each([
	[451, false],
	[554, true],
])('a %i to the message counts as a refusal of it: %s', async (code, refused) => {
	const onData = (stream, _session, done) => stream.resume().on('end', () => done(refusal(code, 'not now')));
	const {port} = await smtpServer({onData});
	const {send} = await subscriberOf({...base, port});
	expect(await send()).toMatchObject({message: expect.stringContaining(`${code} not now`), refused});
});

test('each refused recipient has a fault of its own, and the others get the mail', async () => {
	const answers = {gone: refusal(550, 'unknown'), later: refusal(451, 'greylisted')};
	const onRcptTo = ({address}, _session, done) => done(answers[address.split('@')[0]]);
	const {mails, port} = await smtpServer({onRcptTo});
	const email = ['Ann <gone@example.com>', 'later@example.com', 'ops@example.com'];
	const faults = await (await subscriberOf({...base, email, port})).sendAll();
	expect(mails[0].to).toEqual(['ops@example.com']);
	expect(Object.keys(faults)).toEqual(email.slice(0, 2));
	expect(Object.values(faults)).toMatchObject([
		{message: 'the mail server said 550 unknown', final: true},
		{message: 'the mail server said 451 greylisted', final: false},
	]);
	// Where nobody is accepted, the setup may be at fault, and be mended.
	expect(await (await subscriberOf({...base, email: email[0], port})).send()).toMatchObject({final: false});
});

test('the reply to the final dot may take longer than the timeout', async () => {
	const onData = (stream, _session, done) => stream.resume().on('end', () => setTimeout(done, 2500));
	const {port} = await smtpServer({onData});
	expect(await (await subscriberOf({...base, port, timeout: '2s'})).send()).toBeUndefined();
});

test('greets with the name of the machine, or with the one that is set', async () => {
	const names: string[] = [];
	const onMailFrom = (_address, session, done) => names.push(session.hostNameAppearsAs) && done();
	const {port} = await smtpServer({onMailFrom});
	await (await subscriberOf({...base, port})).send();
	await (await subscriberOf({...base, port, ehlo: 'logs.example.com'})).send();
	expect(names).toEqual([expect.stringMatching(/^[\w.-]+$/), 'logs.example.com']);
});

test('a server that refuses or hangs is named, and no connection is left', async () => {
	expect((await (await subscriberOf({...base, port: await closedPort()})).send())?.message).toBe('connection refused');
	const {port, sockets} = await muteServer();
	expect((await (await subscriberOf({...base, port, timeout: '1s'})).send())?.message).toBe('no answer within 1s');
	await until(() => sockets.size === 0);
});
