import {Box, Text} from 'ink';
import type {ReactElement} from 'react';
import {clipLine, paint, type ScreenLine, type Theme} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';

type Props = {readonly lines: readonly ScreenLine[]; readonly width: number; readonly height?: number};

const painted = new WeakMap<ScreenLine, {width: number; theme: Theme; text: string}>();

/** All text reaches Ink through here: clean, cut to fit, and as one node, since Ink pays by the node. */
export function Lines({lines, width, height = lines.length}: Props): ReactElement | null {
	const theme = useTheme();
	const rows = lines.slice(0, height).map(line => {
		const known = painted.get(line);
		const text =
			known?.width === width && known.theme === theme ? known.text : paint(clipLine(line, width, theme.glyphs), theme);
		painted.set(line, {width, theme, text});
		return text;
	});
	return height > 0 ? (
		<Box width={width} height={height} flexShrink={0}>
			<Text>{rows.join('\n')}</Text>
		</Box>
	) : null;
}
