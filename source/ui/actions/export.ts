import {homedir} from 'node:os';
import {cleanText} from '../../support/clean.ts';
import {causeOf, codeOf} from '../../support/errors.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {type SaveJob, save} from '../model/save.ts';
import type {BackgroundTask} from '../model/tasks.ts';
import type {Workspace} from '../workspace.ts';

// Terminals drop an OSC 52 sequence of more than about 100,000 bytes.
const COPY_LIMIT = 72_000;

export function copy(workspace: Workspace): void {
	const {text, record} = workspace.selected();
	const whole = Buffer.from(cleanText(text ?? record?.record.raw ?? ''));
	if (whole.length === 0) {
		workspace.say('Nothing is selected to copy');
	} else if (workspace.host.copy(whole.toString('utf8', 0, COPY_LIMIT))) {
		const part = whole.length > COPY_LIMIT ? `the first ${formatCount(COPY_LIMIT)} of ` : '';
		workspace.say(`Copied ${part}${plural(whole.length, 'byte')}, if the terminal allows it (OSC 52)`);
	} else {
		workspace.say('Not copied: the terminal is behind. Try again.', 'warn');
	}
}

export function askSave(workspace: Workspace): void {
	const stamp = workspace.theme.clock.full(Date.now()).replace(/[-:]/g, '').replace(' ', '-');
	const suggested = `logvisor-${stamp}.log`;
	if (!workspace.saving) {
		workspace.ask({
			label: `Save ${plural(workspace.filter.matched, 'record')} as:`,
			hint: suggested,
			history: 'file',
			submit: answer => startSaving(workspace, answer.trim().replace(/^~(?=\/)/, homedir()) || suggested, false),
		});
	}
}

function startSaving(workspace: Workspace, path: string, overwrite: boolean): void {
	const task = workspace.run(`Saving to ${path}`, async task => {
		await saveAs(workspace, path, overwrite, task);
		workspace.saving = undefined;
	});
	workspace.saving = {path, task};
}

async function saveAs(workspace: Workspace, path: string, overwrite: boolean, task: BackgroundTask): Promise<void> {
	const {store, engine, host, filter} = workspace;
	const job: SaveJob = {
		path,
		overwrite,
		view: filter.view,
		signal: task.signal,
		claim: () => host.claim(path),
		onProgress(saved) {
			task.label = `Saving to ${path}: ${plural(saved, 'record')} so far`;
		},
	};
	try {
		const saved = await save(job, store, engine);
		const gaps = store.evictedTotal > 0 ? ` (not ${formatCount(store.evictedTotal)} evicted)` : '';
		const outcome = task.signal.aborted ? 'Stopped after saving' : 'Saved';
		workspace.say(`${outcome} ${plural(saved, 'record')}${gaps} to ${path}`);
	} catch (error) {
		if (codeOf(error) === 'EEXIST') {
			askOverwrite(workspace, path);
		} else {
			workspace.say(`Cannot save to ${path}: ${causeOf(error)}`, 'error');
		}
	}
}

function askOverwrite(workspace: Workspace, path: string): void {
	workspace.ask({
		label: 'That file exists. Overwrite it? (y/n)',
		oneKey: true,
		submit: key => (key === 'y' ? startSaving(workspace, path, true) : workspace.say('Not saved')),
	});
}
