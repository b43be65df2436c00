import fs from 'node:fs';
import {type ConnectionOptions, createSecureContext} from 'node:tls';
import {causeOf, UsageError} from '../../support/errors.ts';
import {keepSecret} from '../../support/secrets.ts';
import {type Address, parseAddress} from '../network/address.ts';
import type {KafkaConfig} from './config.ts';

export type KafkaSettings = {
	readonly brokers: readonly Address[];
	readonly topic: string;
	readonly clientId: string;
	readonly tls: ConnectionOptions | undefined;
	readonly sasl: KafkaConfig['sasl'];
};

const USAGE = 'kafka://HOST:PORT[,HOST:PORT]/TOPIC';

/** From a `kafka://` URL and the configuration. */
export function settingsOf(name: string, {clientId = 'logvisor', tls, sasl}: KafkaConfig = {}): KafkaSettings {
	if (name.includes('@')) {
		throw new UsageError('kafka:// takes no user or password; set kafka.sasl in the configuration');
	}

	const [, brokers, topic] = /^kafka:\/\/([^/]+)\/(.+)$/is.exec(name) ?? [];
	if (brokers === undefined || topic === undefined) {
		throw new UsageError(`"${name}" is no topic; write ${USAGE}`);
	}

	if (!/^[\w.-]{1,249}$/.test(topic)) {
		throw new UsageError(`${name}: a topic's name has only letters, digits, ".", "_" and "-"`);
	}

	keepSecret(sasl?.password ?? '');
	return {
		brokers: brokers.split(',').map(broker => parseAddress(broker, USAGE)),
		topic,
		clientId,
		tls: tls ? tlsOptions(tls === true ? {} : tls) : undefined,
		sasl,
	};
}

function tlsOptions(tls: Exclude<KafkaConfig['tls'], boolean | undefined>): ConnectionOptions {
	const {passphrase, servername} = tls;
	keepSecret(passphrase ?? '');
	const [ca, cert, key] = (['ca', 'cert', 'key'] as const).map(name => {
		const file = tls[name];
		try {
			return file === undefined ? undefined : fs.readFileSync(file);
		} catch (error) {
			throw new UsageError(`kafka.tls.${name}: ${file}: ${causeOf(error)}`);
		}
	});
	try {
		return {secureContext: createSecureContext({ca, cert, key, passphrase}), ...(servername && {servername})};
	} catch (error) {
		throw new UsageError(`kafka.tls: the certificate or its key cannot be used: ${causeOf(error)}`);
	}
}
