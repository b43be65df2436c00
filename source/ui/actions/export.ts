import {homedir} from 'node:os';
import {cleanText} from '../../support/clean.ts';
import {causeOf, codeOf} from '../../support/errors.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import type {Monitor} from '../model/monitor.ts';
import {Prompt} from '../model/prompt.ts';
import {type SaveJob, save} from '../model/save.ts';
import {selectedEntry} from './selected.ts';

// Terminals drop an OSC 52 sequence of more than about 100,000 bytes.
const COPY_LIMIT = 72_000;

export function copy(monitor: Monitor): void {
	const {messages, host} = monitor;
	const whole = Buffer.from(cleanText(selectedText(monitor) ?? ''));
	if (whole.length === 0) {
		messages.say('Nothing is selected to copy');
	} else if (host.copy(whole.toString('utf8', 0, COPY_LIMIT))) {
		const part = whole.length > COPY_LIMIT ? `the first ${formatCount(COPY_LIMIT)} of ` : '';
		messages.say(`Copied ${part}${plural(whole.length, 'byte')}, if the terminal allows it (OSC 52)`);
	} else {
		messages.say('Not copied: the terminal is behind. Try again.', 'warn');
	}
}

export function askSave(monitor: Monitor): void {
	const suggested = `logvisor-${monitor.look.clock.full(Date.now()).replace(/[-:]/g, '').replace(' ', '-')}.log`;
	if (!monitor.saving) {
		monitor.prompt = new Prompt({
			label: `Save ${plural(monitor.filter.matched, 'record')} as:`,
			hint: suggested,
			history: monitor.histories.file,
			submit: answer => void saveAs(monitor, answer.trim().replace(/^~(?=\/)/, homedir()) || suggested, false),
		});
	}
}

function selectedText(monitor: Monitor): string | undefined {
	const {focus, errors, top, sheets} = monitor;
	if (sheets.length === 0 && focus === 'top') {
		return top.current?.values[top.choice.index]?.value;
	}

	const group =
		sheets.length === 0 && focus === 'errors' && !errors.list ? errors.groups[errors.choice.index] : undefined;
	return group?.group.template ?? selectedEntry(monitor)?.record.raw;
}

async function saveAs(monitor: Monitor, path: string, overwrite: boolean): Promise<void> {
	const {messages, host, records, engine} = monitor;
	const job: SaveJob = {path, overwrite, view: monitor.filter.view, saved: 0, cancelled: false};
	monitor.saving = job;
	try {
		await save(job, records.store, engine, () => host.claim(path));
		const {evictedTotal} = records.store;
		const gaps = evictedTotal > 0 ? ` (not ${formatCount(evictedTotal)} evicted)` : '';
		messages.say(
			`${job.cancelled ? 'Stopped after saving' : 'Saved'} ${plural(job.saved, 'record')}${gaps} to ${path}`,
		);
	} catch (error) {
		if (codeOf(error) === 'EEXIST') {
			const submit = (key: string): void =>
				key === 'y' ? void saveAs(monitor, path, true) : messages.say('Not saved');
			monitor.prompt = new Prompt({label: 'That file exists. Overwrite it? (y/n)', oneKey: true, submit});
		} else {
			messages.say(`Cannot save to ${path}: ${causeOf(error)}`, 'error');
		}
	}

	monitor.saving = undefined;
	host.requestFrame('key');
}
