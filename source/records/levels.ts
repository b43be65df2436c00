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

/** What loggers call each level, in the order of `levels`. */
export const levelNames: readonly (readonly string[])[] = [
	'fatal ftl fata fatl emerg emergency alert crit critical crt critic panic pani pnc dpanic fault',
	'error err erro eror errr severe fail',
	'warn warning wrn warni',
	'info inf information informational notice noti note log system success http default',
	'debug dbg dbug debu debg fine config debug1 debug2 debug3 debug4 debug5',
	'trace trc trce trac verbose vrb verb finer finest silly trace1 trace2 trace3 trace4 trace5 trace6 trace7 trace8',
	'none',
].map(names => names.split(' '));

/** The index in `levels` of a level's name or usual alias, in any case. */
export function levelOfName(name: string): number | undefined {
	const level = levelNames.findIndex(names => names.includes(name.toLowerCase()));
	return level < 0 ? undefined : level;
}
