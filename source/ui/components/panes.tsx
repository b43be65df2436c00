import {Box} from 'ink';
import type {ReactElement} from 'react';
import {useSnapshot} from '../hooks/use-snapshot.ts';
import {PaneNumber} from './pane.tsx';

/** The record panes take the full width, so that the terminal's own scrolling can move their rows. */
export function Panes(): ReactElement {
	const rows = useSnapshot(screen => screen.grid).map(names => (
		<Box key={names[0]} flexShrink={0}>
			{names.map(name => (
				<PaneSlot key={name} name={name} />
			))}
		</Box>
	));
	return <>{rows}</>;
}

function PaneSlot({name}: {readonly name: string}): ReactElement | null {
	const pane = useSnapshot(screen => screen.panes[name]);
	if (!pane) {
		return null;
	}

	const {Component, number, snapshot, area, focused} = pane;
	return (
		<PaneNumber value={number}>
			<Component snapshot={snapshot} area={area} focused={focused} />
		</PaneNumber>
	);
}
