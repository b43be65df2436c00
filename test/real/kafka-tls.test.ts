import fs from 'node:fs';
import {expect, test} from 'vitest';
import {run, scratch} from '../helpers/cli.ts';
import {startBroker} from '../sources/kafka/broker.ts';
import {tool} from './servers/process.ts';

// The mock cluster has no TLS, so this is real TLS to the tests' own broker.
test.each([
	['{ca: cert.pem}', {code: 0, stdout: 'in\n'}],
	['true', {code: 1, stderr: expect.stringMatching(/self.signed certificate/)}],
	['{ca: cert.pem, servername: other.example}', {code: 1, stderr: expect.stringContaining('other.example')}],
	['false', {code: 1, stderr: expect.stringContaining('set kafka.tls')}],
	['{ca: absent.pem}', {code: 2, stderr: expect.stringContaining('kafka.tls.ca')}],
])('tls: %s', async (tls, outcome) => {
	const cwd = scratch({'config.yaml': `kafka: {tls: ${tls}, sasl: {username: me, password: sesame}}`});
	const [key, cert] = [`${cwd}/key.pem`, `${cwd}/cert.pem`];
	const request = 'req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1'.split(' ');
	await tool('openssl', [...request, '-keyout', key, '-out', cert]);
	const broker = await startBroker(1, {
		password: 'sesame',
		tls: {key: fs.readFileSync(key), cert: fs.readFileSync(cert)},
	});
	broker.produce(0, ['in']);
	expect(await run(['print', '--config', 'config.yaml', broker.url], {cwd})).toMatchObject(outcome);
});
