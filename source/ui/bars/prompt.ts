import {clipLine, lineWidth, type ScreenLine, sliceLine, span, type Theme} from '../../terminal/line.ts';
import type {Prompt} from '../model/prompt.ts';

/** The prompt with its cursor, scrolled so that the cursor shows. */
export function promptLine(prompt: Prompt, width: number, {glyphs}: Theme): ScreenLine {
	const [under = ' ', ...rest] = prompt.after;
	const text = [span(under, 'selected'), span(rest.join('')), span(hintOf(prompt), 'faint')];
	return clipLine([...upToCursor(prompt, width), ...text], width, glyphs);
}

/** What the row above a prompt shows: what is wrong with the answer, or what Tab has found. */
export function abovePrompt(prompt: Prompt, width: number): ScreenLine | undefined {
	return prompt.error ? errorLine(prompt, width) : prompt.completions && completionsLine(prompt, width);
}

function hintOf({text, error, options}: Prompt): string {
	if (error) {
		return `  Ctrl-U clears${options.asText ? ', Enter takes it as text' : ''}`;
	}

	return text === '' ? (options.hint ?? '') : '';
}

/** The reason, with a mark above the place. */
function errorLine(prompt: Prompt, width: number): ScreenLine {
	const {reason, at} = prompt.error!;
	const column = Math.max(0, lineWidth(upToCursor(prompt, width)) - span(prompt.before.slice(at)).width);
	if (column + 2 + Math.min(reason.length, width / 2) <= width) {
		return [span(`${' '.repeat(column)}v ${reason}`, 'error')];
	}

	// The reason matters more than the mark.
	return [span(column > reason.length ? `${reason} v`.padStart(column + 1) : ` ${reason}`, 'error')];
}

function completionsLine({completions}: Prompt, width: number): ScreenLine {
	const {candidates, current} = completions!;
	if (candidates.length === 0) {
		return [span(' Nothing to complete', 'faint')];
	}

	const items = candidates.map((text, index) => span(` ${text} `, index === current ? 'cursor' : 'plain'));
	let first = 0;
	while (first < current && lineWidth(items.slice(first, current + 1)) >= width) {
		first++;
	}

	return items.slice(first);
}

function upToCursor({options, before}: Prompt, width: number): ScreenLine {
	const label = span(` ${options.label} `, 'strong');
	const typed = span(before);
	const room = Math.max(0, width - label.width - 4);
	return [label, ...sliceLine([typed], typed.width - room, typed.width)];
}
