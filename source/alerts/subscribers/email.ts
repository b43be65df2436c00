import fs from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import {causeOf} from '../../support/errors.ts';
import {listOf, secret, whole} from '../../support/schema/values.ts';
import {keepSecret} from '../../support/secrets.ts';
import type {AlertMessage} from '../message.ts';
import {type Delivery, DeliveryError, subscriberKind} from './kind.ts';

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
	ehlo: z
		.string()
		.regex(/^(?:[\w.-]+|\[[\w.:]+])$/, 'must be a host name, or an address in brackets')
		.optional(),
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

	return {
		recipients: given.email,
		groupsRecipients: true,
		send: (message, delivery) => send(options, message, delivery),
	};
});

async function send(options: Options, message: AlertMessage, delivery: Delivery): Promise<void> {
	const {sendMail} = await import('./smtp.ts');
	const {host, user, password, ehlo} = options;
	const tls = options.tls ?? defaultTls(options);
	const server = {
		host,
		port: options.port ?? defaultPort(tls, user),
		tls,
		ca: options.ca ? await readAuthority(options.ca) : undefined,
		login: user === undefined ? undefined : {user, pass: password!},
		ehlo,
	};
	// Plain text alone, so that no mail program finds markup in it.
	const mail = {
		from: options.from ?? `logvisor@${message.host}`,
		to: options.email,
		subject: `${message.title} (${message.host})`,
		text: `${message.text}\n`,
		messageId: `<${message.id}@logvisor>`,
		inReplyTo: message.resolves && `<${message.resolves}@logvisor>`,
		headers: {'Auto-Submitted': 'auto-generated'},
	};
	await sendMail(server, mail, delivery);
}

function defaultPort(tls: Options['tls'], user: string | undefined): number {
	if (tls === 'implicit') {
		return IMPLICIT_TLS_PORT;
	}

	return user === undefined ? 25 : 587;
}

/** A password never crosses a network in the clear unasked. A local relay's certificate is rarely a valid one. */
function defaultTls({host, port, user, ca}: Options): NonNullable<Options['tls']> {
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
