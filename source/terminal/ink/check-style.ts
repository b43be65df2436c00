type Style = Readonly<Record<string, unknown>>;

/** Props that need wrapping, clipping or overlap, which the replaced modules leave out, and the one value each may have. */
const limits: Style = {
	textWrap: 'wrap',
	overflowX: 'visible',
	overflowY: 'visible',
	position: 'relative',
	backgroundColor: undefined,
};

/** Development builds call this for every `Box` and `Text`, so that such a prop cannot silently do nothing. */
export function checkStyle(style: Style): void {
	for (const [name, allowed] of Object.entries(limits)) {
		if (style[name] !== undefined && style[name] !== allowed) {
			const prop = name === 'textWrap' ? 'wrap' : name.replace(/^overflow./, 'overflow');
			throw new Error(
				`The Ink prop ${prop}="${style[name]}" is not supported here. Fit the text with source/terminal/line.ts.`,
			);
		}
	}
}
