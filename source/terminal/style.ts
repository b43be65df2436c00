import type {Level} from '../records/levels.ts';

/** SGR parameters, such as `1;31`. Empty for plain text. */
export type Style = string;

/**
 * Only the terminal's own named colours, so that they are readable on light and dark themes alike. Body text keeps the
 * default colour, and a background always comes with black text, as in htop.
 */
const colours = {
	plain: '',
	strong: '1',
	faint: '2',
	selected: '7',
	/** The selected row, and a table's column titles. */
	cursor: '30;46',
	heading: '30;42',
	slow: '35',
	accent: '36',
	title: '1;36',
	good: '32',
	match: '1;4;7',
	badge: '1;7',
	alarm: '1;7;31',
	fatal: '1;35',
	error: '31',
	warn: '33',
	info: '32',
	debug: '36',
	trace: '2',
	none: '',
} as const satisfies Record<Level | string, Style>;

export type Role = keyof typeof colours;
export type Palette = Readonly<Record<Role, Style>>;

/** Without colour, weight alone tells errors apart. */
export function paletteOf(colour: boolean): Palette {
	const stripped = Object.entries(colours).map(([role, style]) => [role, style.replace(/;?3\d/, '')]);
	return colour ? colours : {...(Object.fromEntries(stripped) as Palette), error: '1', cursor: '7', heading: '1;4'};
}

export function wantsColour(environment = process.env): boolean {
	return !environment.NO_COLOR && !/^(?:dumb|vt\d+)/.test(environment.TERM ?? '');
}

export function wantsUnicode(environment = process.env): boolean {
	return /utf-?8/i.test(environment.LC_ALL || environment.LC_CTYPE || environment.LANG || '');
}

export function styled(style: Style, text: string): string {
	return style === '' || text === '' ? text : `\x1b[${style}m${text}\x1b[0m`;
}

/** A record's text for `print`: only trouble gets a colour. */
export function colourLevel(level: Level, text: string): string {
	return styled(level === 'fatal' || level === 'error' || level === 'warn' ? colours[level] : '', text);
}
