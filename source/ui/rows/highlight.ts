import type {Pattern} from '../../query/patterns.ts';
import {lineWidth, type ScreenLine, type Span, sliceLine, span, type Theme} from '../../terminal/line.ts';
import type {Role} from '../../terminal/style.ts';

/** The text with what the patterns find in it marked. */
export function highlight(raw: string, role: Role, patterns: readonly Pattern[]): Span[] {
	const whole = span(raw, role);
	const {text} = whole;
	const found = patterns.flatMap(pattern => pattern.spans(text)).sort((a, b) => a[0] - b[0]);
	const spans: Span[] = [];
	let done = 0;
	for (const [start, end] of found) {
		if (end > Math.max(start, done)) {
			spans.push(span(text.slice(done, start), role), span(text.slice(Math.max(start, done), end), 'match'));
			done = end;
		}
	}

	return done === 0 ? [whole] : [...spans, span(text.slice(done), role)];
}

/** Leaves out the middle of a line whose first match would lie beyond `width`. */
export function revealMatch(line: ScreenLine, width: number, {glyphs}: Theme): ScreenLine {
	const first = line.findIndex(({role}) => role === 'match');
	const start = lineWidth(line.slice(0, Math.max(0, first)));
	if (start < width - 4) {
		return line;
	}

	const rest = sliceLine(line, start - Math.floor(width / 6), Number.POSITIVE_INFINITY);
	return [...sliceLine(line, 0, Math.floor(width / 3)), span(glyphs.more, 'faint'), ...rest];
}
