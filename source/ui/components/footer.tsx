import type {ReactElement} from 'react';
import {lineWidth, type ScreenLine, span} from '../../terminal/line.ts';
import {footerKeys} from '../keys/index.ts';
import type {Monitor} from '../model/monitor.ts';
import {promptLine} from '../rows/prompt.ts';
import {Lines} from './lines.tsx';

type Props = {readonly monitor: Monitor};

const always = [...hint('?', 'help'), ...hint('q', 'quit')];

/** The keys that matter here, as many as fit, or the prompt. */
export function Footer({monitor}: Props): ReactElement {
	const {prompt, size, look} = monitor;
	return <Lines lines={[prompt ? promptLine(prompt, size.columns, look) : keysLine(monitor)]} width={size.columns} />;
}

function keysLine(monitor: Monitor): ScreenLine {
	let line: ScreenLine = [];
	for (const [key, word] of footerKeys(monitor)) {
		const longer = [...line, ...hint(key, word)];
		if (lineWidth(longer) + lineWidth(always) > monitor.size.columns) {
			break;
		}

		line = longer;
	}

	return [...line, ...always];
}

function hint(key: string, word: string): ScreenLine {
	return [span(' '), span(key, 'title'), span(` ${word} `)];
}
