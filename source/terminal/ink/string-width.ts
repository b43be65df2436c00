import {stripStyles, textWidth} from '../width.ts';

/** Ink must measure as the rest of the screen does. This also spares the start loading a grapheme segmenter. */
export default function stringWidth(text: string): number {
	return textWidth(stripStyles(text));
}
