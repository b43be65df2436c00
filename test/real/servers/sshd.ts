import fs from 'node:fs';
import {scratch, until} from '../../helpers/cli.ts';
import {freePort, relay} from '../../helpers/streams.ts';
import {startServer, tool} from './process.ts';

/** An sshd with keys of its own, behind a relay that can be cut. With `config`, the host `remote` is this server. */
export async function startSshd() {
	const home = scratch();
	const port = await freePort();
	for (const key of ['host', 'user', 'stranger']) {
		await tool('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', `${home}/${key}`]);
	}

	// Debian's sshd, as root, does not start without this directory, which its service unit would have made.
	if (process.getuid!() === 0) {
		fs.mkdirSync('/run/sshd', {recursive: true});
	}

	fs.writeFileSync(
		`${home}/sshd_config`,
		`ListenAddress 127.0.0.1:${port}
		HostKey ${home}/host
		AuthorizedKeysFile ${home}/user.pub
		PidFile none
		StrictModes no
		PermitUserRC no
		PrintLastLog no
		SetEnv HOME=${home}
		`,
	);
	const server = await startServer('/usr/sbin/sshd', ['-D', '-e', '-f', `${home}/sshd_config`]);
	await until(
		() => server.output.includes('Server listening'),
		() => server.output,
	);
	const link = await relay(port);
	const host = (name: string, identity: string, knownKey?: string) => {
		fs.writeFileSync(`${home}/known-${name}`, knownKey ? `test ${fs.readFileSync(`${home}/${knownKey}.pub`)}` : '');
		return `Host ${name}\nIdentityFile ${home}/${identity}\nUserKnownHostsFile ${home}/known-${name}\n`;
	};

	const hosts = [
		host('remote', 'user', 'host'),
		host('unknown-key', 'user'),
		host('changed-key', 'user', 'stranger'),
		host('wrong-identity', 'stranger', 'host'),
	];
	fs.writeFileSync(
		`${home}/ssh_config`,
		`${hosts.join('')}Host *
		HostName 127.0.0.1
		Port ${link.port}
		HostKeyAlias test
		GlobalKnownHostsFile /dev/null
		IdentitiesOnly yes
		IdentityAgent none
		`,
	);
	return {home, link, config: `${home}/ssh_config`};
}
