import type {ChannelState} from '../../sources/types.ts';
import type {Glyphs} from '../../terminal/glyphs.ts';
import {type Span, span, type Theme} from '../../terminal/line.ts';
import type {Role} from '../../terminal/style.ts';

const marks: Readonly<Record<ChannelState, readonly [keyof Glyphs, Role]>> = {
	reading: ['reading', 'good'],
	waiting: ['waiting', 'warn'],
	retrying: ['waiting', 'error'],
	ended: ['ended', 'faint'],
	skipped: ['failed', 'faint'],
	failed: ['failed', 'error'],
};

export function stateMark(state: ChannelState, {glyphs}: Theme): Span {
	const [glyph, role] = marks[state];
	return span(glyphs[glyph], role);
}
