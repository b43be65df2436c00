import {isBlank} from '../bytes.ts';
import type {Line} from '../line.ts';

/** How many lines of other writers may stand between two lines of one record. */
export const LONGEST_GAP = 32;

/** Whether a line with a header may be more than a record by itself. A quick scan leaves it to the assembler. */
export function needsAssembler(line: Line): boolean {
	return (
		line.messageStart >= 0 && isBlank(line.bytes[line.messageStart - 2]!) && isBlank(line.bytes[line.messageStart - 1]!)
	);
}
