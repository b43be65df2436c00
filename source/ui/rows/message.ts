import {formatCount, formatShare, plural} from '../../support/numbers.ts';
import {type ScreenLine, span} from '../../terminal/line.ts';
import type {Monitor} from '../model/monitor.ts';
import {periodText} from './chart.ts';
import {promptErrorLine} from './prompt.ts';

/** The row above the footer, when there is something to say. */
export function messageLine({
	prompt,
	saving,
	messages,
	focus,
	sheets,
	timeline,
	look,
	size,
}: Monitor): ScreenLine | undefined {
	if (prompt?.error) {
		return promptErrorLine(prompt, size.columns);
	}

	if (saving) {
		return [span(` Saving to ${saving.path}: ${plural(saving.saved, 'record')} so far. Esc stops.`)];
	}

	if (messages.current) {
		const {text, role} = messages.current;
		return [span(role === 'plain' ? ' ' : ' ! ', role), span(text, role === 'error' ? role : 'plain')];
	}

	const {chosen, chart} = timeline;
	if (focus === 'timeline' && sheets.length === 0 && chosen && chart) {
		const {start, records, errors} = chosen;
		return [
			span(` ${look.glyphs.up} ${periodText(start, chart.width, look)}`, 'strong'),
			span(`  ${formatCount(records)} in all, `),
			span(`${plural(errors, 'error')} (${formatShare(errors, records)})`, errors > 0 ? 'error' : 'plain'),
		];
	}

	return undefined;
}
