import fs from 'node:fs';
import {causeOf, UsageError} from '../../support/errors.ts';
import {createFilter, type PathFilter} from '../files/finding/filter.ts';
import type {Root} from '../files/finding/root.ts';
import {contextOf} from '../retry.ts';
import type {Sink, Source} from '../types.ts';
import {remoteRootOf} from './finding/root.ts';
import {SearchPosition} from './finding/search-position.ts';
import {RemoteTree} from './finding/tree.ts';
import {RemoteFollower} from './following/follower.ts';
import {RemoteHost, type SshOptions} from './host.ts';
import {readRemoteJournal} from './journal.ts';
import {RemoteMachine} from './machine/index.ts';
import {PatientSink} from './patient-sink.ts';
import {parseTarget, type SshTarget} from './target.ts';

/** The sources of one run have the same signal. */
const hostsByRun = new WeakMap<AbortSignal, Map<string, RemoteHost>>();

/** Another machine, or its journal, a directory, a glob or a file there, read through the system's `ssh`. */
export async function createSource(name: string, options: SshOptions): Promise<Source> {
	const target = parseTarget(name);
	const filter = await createFilter(options);
	const {sshConfig} = options;
	if (sshConfig !== undefined && sshConfig !== 'none' && !fs.existsSync(sshConfig)) {
		throw new UsageError(`--ssh-config: ${sshConfig}: no such file`);
	}

	return {
		name,
		async run(sink, signal) {
			const hosts = hostsByRun.get(signal) ?? new Map<string, RemoteHost>();
			const host = hosts.get(target.origin) ?? new RemoteHost(target, options, signal);
			hostsByRun.set(signal, hosts.set(target.origin, host));
			host.users++;
			host.connector.needsSessions ||= target.kind !== 'path';
			const patientSink = new PatientSink(name, host, sink);
			try {
				if (target.kind === 'machine') {
					await new RemoteMachine(target, host, patientSink, signal).run(filter);
				} else if (target.kind === 'journal') {
					await readRemoteJournal({target, connector: host.connector}, host.options, patientSink, signal);
				} else {
					await readPath(target, host, filter, patientSink, signal);
				}
			} finally {
				patientSink.ready();
				if (--host.users === 0) {
					hosts.delete(target.origin);
					await host.connector.close();
				}
			}
		},
	};
}

async function readPath(
	target: SshTarget,
	host: RemoteHost,
	filter: PathFilter,
	sink: Sink,
	signal: AbortSignal,
): Promise<void> {
	const {name, path} = target;
	const {follow, tailFirst = false} = host.options;
	const channel = sink.channel(name);
	const position = new SearchPosition(name, sink, host);
	const onDisconnected = (cause: string): void => {
		sink.ready();
		channel.status('retrying', cause);
	};

	host.paths.add(path);
	let root: Root | undefined;
	try {
		// A file with a saved position goes on from there at once, whether or not its host answers.
		if (!host.hasSaved(name)) {
			root = await host.connector.use(({shell}) => remoteRootOf(shell, path, filter, host.options), onDisconnected);
		}
	} catch (error) {
		channel.status(signal.aborted ? 'ended' : 'failed', signal.aborted ? undefined : causeOf(error));
		await position.end();
		return;
	}

	if (root) {
		host.paths.delete(path);
		await new RemoteTree({target, root, host, position}, sink, signal).run();
		return;
	}

	const context = contextOf(name, sink, signal, follow);
	const log = {
		...context,
		channel: host.labelled(context.channel),
		host,
		path,
		isNamed: true,
		isNewestFirst: tailFirst,
	};
	await Promise.all([position.end(), new RemoteFollower(log).run()]);
}
