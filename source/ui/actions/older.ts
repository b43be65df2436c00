import {sleep} from '../../support/backoff.ts';
import type {Services} from '../services.ts';

const POLL_MS = 25;

/**
 * Calls `then` once the store holds all records from `time` on, after reading the rotations that this needs. Without a
 * time it reads one step further back.
 */
export function readBackTo(services: Services, time: number | undefined, then: () => void): void {
	const {engine, filter} = services;
	const {older} = engine;
	const needsOlder = older.available && (time === undefined || time <= older.newest!);
	if (!needsOlder && engine.backlogDone) {
		then();
		return;
	}

	services.run(needsOlder ? 'Reading older records' : 'Reading', async task => {
		if (needsOlder) {
			await older.load(time, source => !filter.settings.hidden.includes(source));
		}

		while (!engine.backlogDone && !task.signal.aborted) {
			task.progress = engine.progress < 1 ? engine.progress : undefined;
			await sleep(POLL_MS);
		}

		if (!task.signal.aborted) {
			then();
		}
	});
}
