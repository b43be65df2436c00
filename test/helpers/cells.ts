import xterm from '@xterm/headless';

/** What an emulated terminal shows after this output: each cell's character and style. */
export async function cellsAfter(output: string, columns: number, rows: number) {
	const terminal = new xterm.Terminal({cols: columns, rows, allowProposedApi: true});
	await new Promise<void>(resolve => terminal.write(`\x1b[?7l${output}`, resolve));
	return Array.from({length: rows}, (_, row) => {
		const line = terminal.buffer.active.getLine(row)!;
		return Array.from({length: columns}, (_, column) => {
			const cell = line.getCell(column)!;
			const character = cell.getChars() || ' ';
			const weight = character === ' ' ? [] : [cell.getFgColor(), Boolean(cell.isBold()), Boolean(cell.isDim())];
			return [character, Boolean(cell.isInverse()), ...weight].join();
		}).join('|');
	});
}

/** A frame as output that draws it on an empty screen. */
export function drawn(frame: string) {
	return frame.replaceAll('\n', '\r\n');
}
