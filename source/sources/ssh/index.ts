import fs from 'node:fs';
import {UsageError} from '../../support/errors.ts';
import {contextOf, keepTrying} from '../retry.ts';
import type {StreamOptions} from '../stream-options.ts';
import type {Source} from '../types.ts';
import {RemoteFollower} from './follower.ts';
import {RemoteFile} from './remote-file.ts';
import {RemoteShell} from './shell.ts';
import {parseTarget, sshArguments} from './target.ts';

// By default sshd starts to refuse at ten logins under way.
const LOGINS_PER_HOST = 4;
const logins = new Map<string, Promise<unknown>[]>();

/** A file on another machine, read through the system's `ssh`. */
export function createSource(name: string, options: StreamOptions): Source {
	const target = parseTarget(name);
	const {sshConfig} = options;
	if (sshConfig !== undefined && sshConfig !== 'none' && !fs.existsSync(sshConfig)) {
		throw new UsageError(`--ssh-config: ${sshConfig}: no such file`);
	}

	return {
		name,
		async run(sink, signal) {
			const context = contextOf(name, sink, signal, options.follow);
			const follower = new RemoteFollower(context, options);
			await keepTrying(context, async () => {
				const shell = await inLoginTurn(target.host, () => RemoteShell.open(sshArguments(target, sshConfig), signal));
				try {
					await follower.read(await RemoteFile.open(shell, target.path));
				} finally {
					await shell.close();
				}
			});
			await follower.end();
		},
	};
}

function inLoginTurn<Result>(host: string, login: () => Promise<Result>): Promise<Result> {
	const lanes = logins.get(host) ?? Array.from({length: LOGINS_PER_HOST}, async () => undefined);
	const result = lanes[0]!.then(login);
	logins.set(host, [...lanes.slice(1), result.catch(() => undefined)]);
	return result;
}
