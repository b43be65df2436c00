// The kernel: the byte loops of reading fields, in AssemblyScript with SIMD. `npm run wasm` compiles it to
// source/kernel/code.ts, and source/kernel/kernel.ts runs it. It allocates nothing.

import {forgetColumnLayouts} from './cells';
import {forgetPeeled} from './envelopes';
import {forgetKeys} from './keys';
import {forgetLines} from './lines';
import {forgetMarks} from './marks';
import {forgetLevels} from './pick';
import {forgetRecentTime} from './recent-time';
import {forgetShapes} from './shapes';
import {forgetTime} from './times';

export {fillColumn, fillMessages, leftCount, markNames, pairCount} from './columns';
export {countSpans, listCounts, newCount, spanCount} from './count-table';
export {nextPeeled, priority, programEnd, programStart} from './envelopes';
export {indexRows} from './index-rows';
export {readJsonLines} from './json';
export {keyCount} from './keys';
export {addLiteral} from './known-messages';
export {listLabels} from './labels';
export {nextLine} from './lines';
export {readLogfmtLines} from './logfmt';
export {setSpecialKeys} from './pick';
export {printedLength, printJson} from './print';
export {writeRows} from './rows';
export {findText} from './search';
export {shapeCount} from './shapes';
export {learnStack} from './stacks';
export {envelope} from './text-lines';
export {omissionsMet, readTextLines} from './text-runs';
export {findTimeSpans} from './time-spans';

/** To be called when the input has changed. */
export function forgetInput(): void {
	forgetLines();
	forgetPeeled();
	forgetMarks();
	forgetTime();
	forgetRecentTime();
}

/** To be called when the host numbers its names anew. */
export function forgetNames(): void {
	forgetKeys();
	forgetLevels();
	forgetShapes();
	forgetColumnLayouts();
}
