/** @typedef {{text: string, column: number, width: number, colour: string, background: string, style: string}} Run */

const CELL = {width: 9, height: 18};
const MARGIN = 10;
const themes = {
	dark: {text: '#d8dee4', page: '#14181d', named: '#14181d #f2635f #57c46b #e0b84a #5c9df5 #c77de0 #45c2cc #d8dee4'},
	light: {text: '#20252b', page: '#ffffff', named: '#20252b #c62f2f #2b8a3e #9a7400 #1f5fc2 #9333b0 #14939e #d0d0d0'},
};

/**
 * @param {import('@xterm/headless').Terminal} emulator
 * @param {boolean} isLight
 */
export function screenAsSvg(emulator, isLight) {
	const theme = isLight ? themes.light : themes.dark;
	const [width, height] = [emulator.cols * CELL.width + 2 * MARGIN, emulator.rows * CELL.height + 2 * MARGIN];
	const rows = Array.from({length: emulator.rows}, (_, row) =>
		runsOf(emulator, row, theme)
			.map(run => draw(run, MARGIN + row * CELL.height, theme.page))
			.join(''),
	);
	return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15" xml:space="preserve">
<title>The logvisor monitor</title>
<rect width="100%" height="100%" rx="6" fill="${theme.page}"/>
${rows.join('\n')}
</svg>
`;
}

/**
 * A row's cells, joined where they look alike.
 * @param {import('@xterm/headless').Terminal} emulator
 * @param {number} row
 * @param {typeof themes.dark} theme
 */
function runsOf(emulator, row, theme) {
	const named = theme.named.split(' ');
	/** @type {Run[]} */
	const runs = [];
	for (let column = 0; column < emulator.cols; column++) {
		const cell = emulator.buffer.active.getLine(row)?.getCell(column);
		if (!cell) {
			continue;
		}

		const front = cell.isFgDefault() ? theme.text : (named[cell.getFgColor() % 8] ?? theme.text);
		const back = cell.isBgDefault() ? theme.page : (named[cell.getBgColor() % 8] ?? theme.page);
		const [colour, background] = cell.isInverse() ? [back, front] : [front, back];
		const style = `${cell.isBold() ? ' font-weight="bold"' : ''}${cell.isDim() ? ' opacity=".6"' : ''}`;
		const text = cell.getWidth() === 0 ? '' : cell.getChars() || ' ';
		const last = runs.at(-1);
		if (last && last.colour === colour && last.background === background && last.style === style) {
			last.text += text;
			last.width++;
		} else {
			runs.push({text, column, width: 1, colour, background, style});
		}
	}

	return runs;
}

/**
 * @param {Run} run
 * @param {number} top
 * @param {string} page
 */
function draw({text, column, width, colour, background, style}, top, page) {
	const [left, length] = [MARGIN + column * CELL.width, width * CELL.width];
	const box = `<rect x="${left}" y="${top}" width="${length}" height="${CELL.height}" fill="${background}"/>`;
	const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
	const label = `<text x="${left}" y="${top + 14}" textLength="${length}" fill="${colour}"${style}>${escaped}</text>`;
	return (background === page ? '' : box) + (text.trim() === '' ? '' : label);
}
