/** Most severe first. Scans and counts use a level's index in this list. */
export const levels = ['fatal', 'error', 'warn', 'info', 'debug', 'trace', 'none'] as const;

export type Level = (typeof levels)[number];

export const FATAL = 0;
export const ERROR = 1;
export const WARN = 2;
export const INFO = 3;
export const DEBUG = 4;
export const TRACE = 5;
export const NONE = 6;

/** Sets of levels as bits, `1 << index`. */
export const ALL_LEVELS = (1 << levels.length) - 1;
export const ERROR_LEVELS = (1 << FATAL) | (1 << ERROR);
export const PROBLEM_LEVELS = ERROR_LEVELS | (1 << WARN);
