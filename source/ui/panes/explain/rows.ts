import type {OutlineRow} from '../../../analysis/explain/outline.ts';
import {clipLine, lineWidth, type ScreenLine, span, type Theme, wrapLine} from '../../../terminal/line.ts';

export type ExplainRow = {readonly line: ScreenLine; readonly records: OutlineRow['records']};

const INDENT = 2;
const NARROWEST_LABEL = 11;
const WIDEST_LABEL = 30;
// Cutting a message shorter than this would hide what it says, so its figures get a row of their own.
const SHORTEST_MESSAGE = 36;

/** The outline, fitted to a width. Figures are wrapped, and never cut. */
export function explainRows(outline: readonly OutlineRow[], width: number, theme: Theme): ExplainRow[] {
	const widest = (texts: readonly string[], limit: number): number =>
		Math.max(0, ...texts.map(text => lineWidth([span(text)])).filter(own => own <= limit));
	const labelLimit = width > 100 ? WIDEST_LABEL : NARROWEST_LABEL;
	const labelWidth = Math.max(
		NARROWEST_LABEL,
		widest(
			outline.map(({label}) => label),
			labelLimit,
		),
	);
	const margin = INDENT + labelWidth + 2;
	const messageWidth = widest(
		outline.filter(({figures}) => figures !== '').map(({text}) => text),
		width,
	);
	const linesOf = ({kind, label, text, figures, isError}: OutlineRow): ScreenLine[] => {
		if (kind === 'finding' || kind === 'note') {
			return wrapLine([span(text, kind === 'note' ? 'faint' : 'strong')], width, 0, 3);
		}

		if (kind === 'detail') {
			return wrapLine([blank(INDENT), span(text, 'faint')], width, INDENT);
		}

		const name = [blank(INDENT), span(label, kind === 'cause' ? 'title' : 'accent')];
		const body = span(text, isError ? 'error' : 'plain');
		const start = [...name, blank(Math.max(2, margin - lineWidth(name)))];
		if (figures === '') {
			const fits = lineWidth([...start, body]) <= width || lineWidth(start) === margin;
			const below = wrapLine([blank(2 * INDENT), body], width, 2 * INDENT, 2);
			return fits ? wrapLine([...start, body], width, margin, 2) : [...wrapLine(name, width, INDENT, 2), ...below];
		}

		const room = width - margin - figures.length - 2;
		if (room < Math.min(SHORTEST_MESSAGE, body.width)) {
			return [clipLine([...start, body], width, theme.glyphs), [blank(margin), span(figures)]];
		}

		const message = clipLine([body], room, theme.glyphs);
		return [[...start, ...message, blank(Math.min(room, messageWidth) - lineWidth(message) + 2), span(figures)]];
	};

	return outline.flatMap(row => linesOf(row).map(line => ({line, records: row.records})));
}

function blank(width: number): ScreenLine[number] {
	return span(' '.repeat(Math.max(0, width)));
}
