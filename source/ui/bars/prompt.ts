import {clipLine, lineWidth, type ScreenLine, sliceLine, span, type Theme} from '../../terminal/line.ts';
import type {Prompt} from '../model/prompt.ts';

/** The prompt with its cursor, scrolled so that the cursor shows. */
export function promptLine(prompt: Prompt, width: number, {glyphs}: Theme): ScreenLine {
	const [under = ' ', ...rest] = prompt.after;
	const hint = prompt.text === '' ? (prompt.options.hint ?? '') : '';
	const text = [span(under, 'selected'), span(rest.join('')), span(hint, 'faint')];
	return clipLine([...upToCursor(prompt, width), ...text], width, glyphs);
}

/** What is wrong with the query, with a mark above the place, where the cursor now stands. */
export function promptErrorLine(prompt: Prompt, width: number): ScreenLine {
	const column = lineWidth(upToCursor(prompt, width));
	const {reason} = prompt.error!;
	const fitsBefore = column > width / 2 && column > reason.length;
	return [span(fitsBefore ? `${reason} v`.padStart(column + 1) : `${' '.repeat(column)}v ${reason}`, 'error')];
}

function upToCursor({options, before}: Prompt, width: number): ScreenLine {
	const label = span(` ${options.label} `, 'strong');
	const typed = span(before);
	const room = Math.max(0, width - label.width - 4);
	return [label, ...sliceLine([typed], typed.width - room, typed.width)];
}
