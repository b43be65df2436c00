import type {ReactElement} from 'react';
import {span, wrapLine} from '../../terminal/line.ts';
import type {Size} from '../../terminal/terminal.ts';
import {SMALLEST} from '../model/layout.ts';
import {Lines} from './lines.tsx';

type Props = {readonly size: Size};

export function TooSmall({size: {columns, rows}}: Props): ReactElement {
	const texts = [`Too small: ${columns}x${rows}`, `Needs ${SMALLEST.columns}x${SMALLEST.rows}`, 'q quits'];
	return <Lines lines={texts.flatMap(text => wrapLine([span(text)], columns, 0))} width={columns} height={rows} />;
}
