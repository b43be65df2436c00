import type {Pattern} from '../../query/patterns.ts';
import {type Span, span} from '../../terminal/line.ts';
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
