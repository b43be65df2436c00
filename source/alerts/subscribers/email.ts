import fs from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import {causeOf} from '../../support/errors.ts';
import {listOf, secret, whole} from '../../support/schema/values.ts';
import {keepSecret} from '../../support/secrets.ts';
import type {AlertMessage} from '../message.ts';
import {DeliveryError, type Surroundings, subscriberKind} from './kind.ts';

const IMPLICIT_TLS_PORT = 465;
const address = z
	.string()
	.regex(
		/^(?:[^\s<>@,]+@[^\s<>@,]+|[^\r\n<>]*<[^\s<>@]+@[^\s<>@]+>)$/,
		'must be one mail address; put several in a list',
	);

const keys = z.object({
	email: listOf(address),
	from: address.optional(),
	host: z
		.string()
		.regex(/^(?:[\w.-]+|[\da-f]*:[\da-f.]*:[\da-f:.]*)$/i, 'must be a host name or address, without a port')
		.default('localhost'),
	port: whole(1, 65_535).optional(),
	tls: z.enum(['implicit', 'starttls', 'optional', 'none']).optional(),
	ca: z.string().optional(),
	user: z.string().optional(),
	password: secret.optional(),
});

type Options = z.output<typeof keys>;

export const email = subscriberKind(keys.shape, (given, {directory, complain}) => {
	if ((given.user === undefined) !== (given.password === undefined)) {
		complain('needs both user and password, or neither');
	}

	const options = {...given, ca: given.ca && path.resolve(directory, given.ca)};
	for (const sent of given.password ? [given.password, `\0${given.user}\0${given.password}`] : []) {
		keepSecret(Buffer.from(sent).toString('base64'));
	}

	return {send: (message, signal, surroundings) => send(options, message, signal, surroundings)};
});

async function send(
	options: Options,
	message: AlertMessage,
	signal: AbortSignal,
	{notice}: Surroundings,
): Promise<void> {
	const {createTransport} = await import('nodemailer');
	const {host, user, password} = options;
	const tls = options.tls ?? defaultTls(options);
	const transport = createTransport({
		host,
		port: options.port ?? (tls === 'implicit' ? IMPLICIT_TLS_PORT : user ? 587 : 25),
		secure: tls === 'implicit',
		requireTLS: tls === 'starttls',
		ignoreTLS: tls === 'none',
		tls: options.ca ? {ca: await readAuthority(options.ca)} : {},
		auth: user === undefined ? undefined : {user, pass: password},
	});
	// Plain text alone, so that no mail program finds markup in it.
	const mail = {
		from: options.from ?? `logvisor@${message.host}`,
		to: options.email,
		subject: `${message.title} (${message.host})`,
		text: `${message.text}\n`,
		messageId: `<${message.id}@logvisor>`,
		inReplyTo: message.resolves && `<${message.resolves}@logvisor>`,
		headers: {'Auto-Submitted': 'auto-generated'},
		signal,
	};
	try {
		const {rejected = []} = await transport.sendMail(mail);
		if (rejected.length > 0) {
			notice(`the mail server refused ${rejected.join(', ')}`);
		}
	} catch (error) {
		const {command, responseCode = 0} = error as {command?: string; responseCode?: number};
		throw new DeliveryError(causeOf(error), {refused: command === 'DATA' && responseCode >= 500});
	}
}

/** A password never crosses a network in the clear unasked. A local relay's certificate is rarely a valid one. */
function defaultTls({host, port, user, ca}: Options): Options['tls'] {
	if (port === IMPLICIT_TLS_PORT) {
		return 'implicit';
	}

	if (user !== undefined || ca !== undefined) {
		return 'starttls';
	}

	return /^(?:localhost|127(?:\.\d+){3}|::1)$/.test(host) ? 'none' : 'optional';
}

function readAuthority(file: string): Promise<Buffer> {
	return fs.readFile(file).catch(error => {
		throw new DeliveryError(`${file}: ${causeOf(error)}`);
	});
}
