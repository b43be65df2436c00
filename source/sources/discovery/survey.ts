import fs from 'node:fs';
import path from 'node:path';
import {sleep} from '../../support/backoff.ts';
import {attempt} from '../../support/errors.ts';
import {namesIn} from '../directory-names.ts';
import {ownChannelName} from '../fallback-channel.ts';
import {peek} from '../files/disk/peek.ts';
import {statPath} from '../files/disk/stat.ts';
import {DOCKER_PREFIX, JOURNAL_PREFIX} from '../kinds.ts';
import {isInstalled} from '../programs.ts';
import {silentChannel} from '../silent.ts';
import {TimeWindow} from '../time-window.ts';
import type {Channel, Sink} from '../types.ts';
import {DENIED_CHANNEL} from './denied.ts';
import {createDiscoverySource} from './index.ts';
import {type DiscoveryOptions, hasJournalFiles, mayHaveContainers, mayHaveJournal, type Places} from './places.ts';

/** A daemon that is slow to answer is waited for on the screen instead. */
const PATIENCE_MS = 2000;
const JOURNAL = ownChannelName(JOURNAL_PREFIX);
const DOCKER = ownChannelName(DOCKER_PREFIX);

/** Says where discovery looked, if it finds no log at all. Otherwise it gives undefined, and on most machines at once. */
export async function describeEmptyMachine(options: DiscoveryOptions, places: Places): Promise<string[] | undefined> {
	if (hasPlainLog(places) || (hasJournalFiles(places) && isInstalled('journalctl') && process.getuid?.() === 0)) {
		return undefined;
	}

	const causes = await trialRun(options, places);
	if (!causes) {
		return undefined;
	}

	const journal = mayHaveJournal(places) ? 'nothing that you may read' : 'journalctl is not installed';
	const containers = mayHaveContainers(places) ? 'none found' : 'neither docker nor podman is installed';
	const rows = [
		['the journal', causes.get(JOURNAL) ?? journal],
		[places.logDirectory, fs.existsSync(places.logDirectory) ? 'no readable log files' : 'no such directory'],
		['running containers', causes.get(DOCKER) ?? containers],
		['open files of processes', 'no readable log files'],
	];
	const denial = causes.get(DENIED_CHANNEL);
	return [...rows.map(([place, outcome]) => `  ${place!.padEnd(24)} ${outcome}`), ...(denial ? [denial] : [])];
}

function hasPlainLog({logDirectory}: Places): boolean {
	const names = namesIn(logDirectory, 256).filter(name => /^(?:syslog|messages|[\w-]+\.log)$/.test(name));
	const isReadable = (file: string): boolean => statPath(file)?.kind === 'file' && peek(file).kind === 'file';
	return names.some(name => attempt(() => isReadable(path.join(logDirectory, name))));
}

/** Runs discovery until it has found something. If it finds nothing, this gives the faults of its channels. */
async function trialRun(
	options: DiscoveryOptions,
	places: Places,
): Promise<Map<string, string | undefined> | undefined> {
	const causes = new Map<string, string | undefined>();
	const stop = new AbortController();
	let isEmpty = false;
	const channel = (name: string): Channel => {
		const isLog = ![JOURNAL, DOCKER, DENIED_CHANNEL, places.logDirectory].includes(name);
		if (isLog) {
			stop.abort();
		}

		return {
			...silentChannel,
			status(state, cause) {
				causes.set(name, cause);
				if (name === JOURNAL && state === 'reading') {
					stop.abort();
				}
			},
		};
	};

	let outcome = causes;
	const ready = (): void => {
		isEmpty = !stop.signal.aborted;
		outcome = new Map(causes);
		stop.abort();
	};

	const sink: Sink = {channel, ready, notice: () => undefined};
	const running = createDiscoverySource(options, new TimeWindow(Date.now()), places).run(sink, stop.signal);
	await Promise.race([running, sleep(PATIENCE_MS, stop.signal)]);
	stop.abort();
	await running;
	return isEmpty ? outcome : undefined;
}
