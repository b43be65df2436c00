import type {PageEntry} from '../../store/page.ts';
import type {Monitor} from '../model/monitor.ts';
import type {RecordList} from '../model/record-list.ts';
import {RecordSheet} from '../sheets/detail.ts';

export function openDetail({sheets}: Monitor): RecordSheet | undefined {
	const sheet = sheets.at(-1);
	return sheet instanceof RecordSheet ? sheet : undefined;
}

export function focusedList({focus, live, errors}: Monitor): RecordList | undefined {
	return focus === 'live' ? live : focus === 'errors' ? errors.list : undefined;
}

export function selectedEntry(monitor: Monitor): PageEntry | undefined {
	return monitor.sheets.length > 0 ? openDetail(monitor)?.entry : focusedList(monitor)?.selected;
}
