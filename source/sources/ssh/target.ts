import {isIPv6} from 'node:net';
import {UsageError} from '../../support/errors.ts';
import {parsePort} from '../network/address.ts';

export type SshTarget = {
	readonly user: string | undefined;
	readonly host: string;
	readonly port: number | undefined;
	/** Starts with `/` or `./`, so that no command takes it for an option. */
	readonly path: string;
};

// ssh passes the user and host on to a ProxyCommand's shell, so they may hold nothing that a shell would act on.
const NAME = /^\w[\w.-]*$/;
const USER = /^\w[\w.@+-]*$/;

/** Reads `ssh://[user@]host[:port]/path`. The path is taken as written, and `/~/` starts it at the home directory. */
export function parseTarget(name: string): SshTarget {
	const [, user, ipv6, host = ipv6, port, path] =
		/^ssh:\/\/(?:([^/]*)@)?(?:\[([^/]*)\]|([^/:]*))(?::(\d+))?(\/.+)$/is.exec(name) ?? [];
	if (host === undefined || path === undefined) {
		throw new UsageError(`"${name}" is no remote file; write ssh://[USER@]HOST[:PORT]/PATH`);
	}

	if (user?.includes(':')) {
		throw new UsageError('ssh:// takes no password; use a key, or an agent');
	}

	if (user !== undefined && !USER.test(user)) {
		throw new UsageError(`${name}: "${user}" is no user name`);
	}

	if (ipv6 === undefined ? !NAME.test(host) : !isIPv6(ipv6)) {
		throw new UsageError(`${name}: "${host}" is no host name`);
	}

	if (/[\0-\x1f]/.test(path)) {
		throw new UsageError(`${name}: a remote path cannot hold control characters`);
	}

	return {user, host, port: port === undefined ? port : parsePort(port, name), path: path.replace(/^\/~\//, './')};
}

export function sshArguments({user, host, port}: SshTarget, configFile: string | undefined): string[] {
	const settings = [
		// A prompt would land on the monitor's screen, or hang a service.
		'BatchMode=yes',
		'ServerAliveInterval=10',
		'ServerAliveCountMax=3',
		// An existing master is still used, but one started here would outlive us.
		'ControlMaster=no',
		'ClearAllForwardings=yes',
		'RemoteCommand=none',
	];
	return [
		'-T',
		...(configFile === undefined ? [] : ['-F', configFile]),
		...settings.flatMap(setting => ['-o', setting]),
		...(user === undefined ? [] : ['-l', user]),
		...(port === undefined ? [] : ['-p', String(port)]),
		'--',
		host,
		'sh',
	];
}
