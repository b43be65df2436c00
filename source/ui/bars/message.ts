import {type ScreenLine, span} from '../../terminal/line.ts';
import {percent} from '../rows/text.ts';
import type {Workspace} from '../workspace.ts';
import {abovePrompt} from './prompt.ts';

/** The row above the footer, when there is something to say. */
export function messageOf({prompt, tasks, messages, focus}: Workspace, width: number): ScreenLine | undefined {
	const ofPrompt = prompt && abovePrompt(prompt, width);
	if (ofPrompt) {
		return ofPrompt;
	}

	const task = tasks.current;
	if (task) {
		return [span(` ${task.label}${task.progress === undefined ? '' : `: ${percent(task.progress)}`}. Esc stops.`)];
	}

	if (messages.current) {
		const {text, role} = messages.current;
		return [span(role === 'plain' ? ' ' : ' ! ', role), span(text, role === 'error' ? role : 'plain')];
	}

	return focus.active.model.status;
}
