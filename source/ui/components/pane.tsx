import {createContext, type ReactElement, useContext} from 'react';
import {clipLine, lineWidth, type ScreenLine, span} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';
import type {Area} from '../model/layout.ts';
import {Lines} from './lines.tsx';

/** The number of the pane that is being rendered, from the list of panes. */
export const PaneNumber = createContext<number | undefined>(undefined);

type Props = {
	readonly area: Area;
	readonly focused: boolean;
	/** The pane's number is put before it. */
	readonly title: string;
	/** Shown at the right end of the rule, as far as there is room. */
	readonly notes?: ScreenLine;
	readonly rows: readonly ScreenLine[];
};

/** A titled rule and the rows under it. The focused pane's rule is heavy, which needs no colour. */
export function Pane({title, notes = [], rows, area: {width, height}, focused}: Props): ReactElement {
	const {glyphs} = useTheme();
	const number = useContext(PaneNumber);
	const rule = (length: number): ScreenLine => [
		span((focused ? glyphs.focusRule : glyphs.rule).repeat(Math.max(0, length)), focused ? 'accent' : 'faint'),
	];
	const padded = (line: ScreenLine, room: number): ScreenLine =>
		lineWidth(line) > 0 && room > 4 ? [span(' '), ...clipLine(line, room - 2, glyphs), span(' ')] : [];
	const roomForNotes = lineWidth(notes) === 0 ? 0 : Math.min(lineWidth(notes) + 3, Math.floor(width / 3));
	const name = padded(
		[span(number === undefined ? title : `${number} ${title}`, focused ? 'title' : 'strong')],
		width - 2 - roomForNotes,
	);
	const note = padded(notes, width - 3 - lineWidth(name));
	const heading = [...rule(1), ...name, ...rule(width - 2 - lineWidth(name) - lineWidth(note)), ...note, ...rule(1)];
	return <Lines lines={[heading, ...rows]} width={width} height={height} />;
}
