import type {OutlineRow} from '../../analysis/explain/outline.ts';
import {lineWidth, type ScreenLine, span} from '../../terminal/line.ts';

// A longer one pushes its own row out, and not all the others.
const WIDEST_LABEL = 28;
const WIDEST_MESSAGE = 56;

export function explanationLines(rows: readonly OutlineRow[]): ScreenLine[] {
	const widthOf = (text: string): number => lineWidth([span(text)]);
	const widest = (texts: readonly string[], limit: number): number =>
		Math.max(0, ...texts.map(widthOf).filter(width => width <= limit));
	const labelWidth = widest(
		rows.map(({label}) => label),
		WIDEST_LABEL,
	);
	const messageWidth = widest(
		rows.filter(({figures}) => figures !== '').map(({text}) => text),
		WIDEST_MESSAGE,
	);
	const gapAfter = (text: string, width: number) => span(' '.repeat(Math.max(0, width - widthOf(text)) + 2));
	return rows.map(({kind, label, text, figures, isError}): ScreenLine => {
		if (kind === 'finding' || kind === 'note') {
			return [span(text, kind === 'note' ? 'faint' : 'strong')];
		}

		if (kind === 'detail') {
			return [span(`  ${text}`, 'faint')];
		}

		const start = [span('  '), span(label, kind === 'cause' ? 'title' : 'accent'), gapAfter(label, labelWidth)];
		const end = figures === '' ? [] : [gapAfter(text, messageWidth), span(figures)];
		return [...start, span(text, isError ? 'error' : 'plain'), ...end];
	});
}
