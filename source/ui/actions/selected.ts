import type {Entry} from '../../store/page.ts';
import type {Monitor} from '../model/monitor.ts';
import type {RecordList} from '../model/record-list.ts';
import {Detail} from '../sheets/detail.ts';

export function openDetail({sheets}: Monitor): Detail | undefined {
	const sheet = sheets.at(-1);
	return sheet instanceof Detail ? sheet : undefined;
}

export function focusedList({focus, live, errors}: Monitor): RecordList | undefined {
	return focus === 'live' ? live : focus === 'errors' ? errors.list : undefined;
}

export function selectedEntry(monitor: Monitor): Entry | undefined {
	return monitor.sheets.length > 0 ? openDetail(monitor)?.entry : focusedList(monitor)?.selected;
}
