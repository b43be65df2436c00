import {Box, Text} from 'ink';
import type {ReactElement} from 'react';
import {clipLine, paint, type ScreenLine, type Theme} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';

type Props = {readonly lines: readonly ScreenLine[]; readonly width: number; readonly height?: number};

const painted = new WeakMap<ScreenLine, {width: number; look: Theme; text: string}>();

/** All text reaches Ink through here: clean, cut to fit, and as one node, since Ink pays by the node. */
export function Lines({lines, width, height = lines.length}: Props): ReactElement | null {
	const look = useTheme();
	const rows = lines.slice(0, height).map(line => {
		const known = painted.get(line);
		const text =
			known?.width === width && known.look === look ? known.text : paint(clipLine(line, width, look.glyphs), look);
		painted.set(line, {width, look, text});
		return text;
	});
	return height > 0 ? (
		<Box width={width} height={height} flexShrink={0}>
			<Text wrap="truncate">{rows.join('\n')}</Text>
		</Box>
	) : null;
}
