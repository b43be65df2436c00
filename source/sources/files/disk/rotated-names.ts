const compression = /\.(?:gz|bz2|xz|zst|lz4|zip|Z)$/;
// 20260102, 2026-01-02, 2026-01-02T03-04-05.678, 20260102-1767323045, or seconds since 1970; perhaps with a count.
const date = String.raw`(?:(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d(?:[-_.T:]?\d{1,10}){0,5}|\d{10})`;
const suffix = new RegExp(
	String.raw`(?:\.\d{1,4}|[-_.]${date}|[-_.](?:old|bak|backup|prev|copy|orig|saved?|rotated)|~)$`,
);
const infix = new RegExp(String.raw`(?:\.\d{1,4}|[-_.]${date}|[-_.]old)(\.[a-zA-Z]\w{0,7})$`);

/** The name that rotation made this one from: `app.log` for `app.log.2.gz`, `app.log-20260102` or `app.1.log`. */
export function rotatedFrom(name: string): string | undefined {
	const unpacked = name.replace(compression, '');
	const base = suffix.test(unpacked) ? unpacked.replace(suffix, '') : unpacked.replace(infix, '$1');
	return base === name || base === '' ? undefined : base;
}

/** Every name that this one may have been made from, nearest first: `app-20260102.log.1` has two. */
export function rotatedFromAny(name: string): string[] {
	const base = rotatedFrom(name);
	const unpacked = name.replace(compression, '');
	const steps = base === undefined ? [] : [base, ...rotatedFromAny(base)];
	// `app-20260102.log.gz` and `app-20260102.log.1` can also be the rotations of a log that has a date in its own name.
	const nearer = [unpacked, unpacked.replace(/\.\d{1,4}$/, '')].filter(other => other !== name && other !== '');
	return [...new Set([...nearer, ...steps])];
}

export function isCompressedName(name: string): boolean {
	return compression.test(name);
}

/**
 * Whether the name alone shows an old file. A date does not: with no plain name beside it, it is how some programs
 * name the log they are writing. Nor does a number: `192.0.2.1` is a host's log.
 */
export function isPlainlyOld(name: string): boolean {
	return isCompressedName(name) || /(?:log|\.(?:out|err|txt|json))\.\d{1,4}$|\.(?:old|bak)$|~$/.test(name);
}

/** The 2 of `app.log.2.gz`. */
export function rotationNumber(name: string): number | undefined {
	const match = /\.(\d{1,4})(?:\.[a-zA-Z]\w*){0,2}$/.exec(name);
	return match ? Number(match[1]) : undefined;
}

/** Sorts the rotations of one log, oldest first. */
export function compareAge(a: {path: string; modified: number}, b: {path: string; modified: number}): number {
	const byNumber = (rotationNumber(b.path) ?? Number.NaN) - (rotationNumber(a.path) ?? Number.NaN);
	return byNumber || a.modified - b.modified || (a.path < b.path ? -1 : 1);
}
