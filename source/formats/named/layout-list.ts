import type {LayoutFormat} from '../format.ts';
import {log4j} from './log4j.ts';
import {loguru} from './loguru.ts';
import {python} from './python.ts';

/** The formats that are layouts of the general reader. */
export const layoutFormats: readonly LayoutFormat[] = [log4j, python, loguru];
