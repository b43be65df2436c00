import {Query} from '../../query/index.ts';
import {byRow} from '../../query/narrow.ts';
import {ALL_LEVELS} from '../../records/levels.ts';
import type {PageEntry} from '../../store/page.ts';
import type {View} from '../../store/walk.ts';
import {noFilter} from '../model/filter.ts';
import {waitUntil} from '../model/tasks.ts';
import {addressOf, type RecordAddress} from '../saved/marks.ts';
import type {Services} from '../services.ts';
import {readBackTo} from './older.ts';

/** Selects a record in the live pane, after reading back as far as that needs. A filter that hides it is set aside. */
export function goToRecord(services: Services, address: RecordAddress, onDone?: () => void): void {
	const {engine, live} = services;
	const {time} = address;
	const show = ([entry]: readonly PageEntry[]): void => {
		if (entry) {
			select(services, entry);
		} else {
			services.say('That record is no longer in these logs', 'warn');
		}

		if (!entry && time !== null) {
			live.select({key: time, run: -1, offset: 0});
		}

		onDone?.();
	};

	const seek = (): void => live.seek({view: viewOf(address), from: undefined, direction: 1, done: show});
	services.run('Finding the record', async ({signal}) => {
		// Rotations are on offer only once their log has been opened.
		await waitUntil(() => engine.hasReadBackTo(time ?? Number.NEGATIVE_INFINITY), signal);

		if (time === null) {
			seek();
		} else {
			readBackTo(services, time, seek);
		}
	});
}

function select(services: Services, entry: PageEntry): void {
	if (entry.page.matches(services.filter.query)[entry.index] === 0) {
		services.narrowFilter({...noFilter, since: undefined, until: undefined});
	}

	services.live.select(entry);
}

function viewOf({id, time}: RecordAddress): View {
	const query = new Query(
		byRow((batch, index) => (time === null || batch.rows.time[index] === time) && addressOf(batch, index).id === id),
	);
	return {
		levels: ALL_LEVELS,
		selection: {
			query,
			levelsIn: block => (time === null || block.overlaps(time, time) ? block.levels : 0),
			examine() {},
		},
	};
}
