import {displayZoneOf} from '../query/scope.ts';
import {type Theme, themeOf} from '../terminal/line.ts';
import {wantsColour, wantsUnicode} from '../terminal/style.ts';

/** How this run's output looks, by the terminal and the flags. */
export function themeFor(flags: Parameters<typeof displayZoneOf>[0]): Theme {
	return themeOf({colour: wantsColour(), unicode: wantsUnicode(), zone: displayZoneOf(flags)});
}
