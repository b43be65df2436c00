import {withoutCompression} from '../../decoding/compressions.ts';

// 20260102, 2026-01-02, 2026-01-02T03-04-05.678, 20260102-1767323045, or seconds since 1970; perhaps with a count.
const date = String.raw`(?:(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d(?:[-_.T:]?\d{1,10}){0,5}|\d{10})`;
const suffix = new RegExp(
	String.raw`(?:\.\d{1,4}|[-_.]${date}|(?<=\.log)[-_.]\d+(?:[-_]\d+)?|[-_.](?:old|bak|backup|prev|copy|orig|saved?|rotated)|~)$`,
);
const infix = new RegExp(String.raw`(?:\.\d{1,4}|[-_.]${date}|[-_.]old)(\.[a-zA-Z]\w{0,7})$`);

/** The name that rotation made this one from: `app.log` for `app.log.2.gz`, `app.log-20260102` or `app.1.log`. */
function rotatedFrom(name: string): string | undefined {
	const unpacked = withoutCompression(name);
	const base = suffix.test(unpacked) ? unpacked.replace(suffix, '') : unpacked.replace(infix, '$1');
	return base === name || base === '' ? undefined : base;
}

/** Every name that this one may have been made from, nearest first: `app-20260102.log.1` has two. */
export function rotatedFromAny(name: string): string[] {
	const base = rotatedFrom(name);
	const unpacked = withoutCompression(name);
	const steps = base === undefined ? [] : [base, ...rotatedFromAny(base)];
	// `app-20260102.log.gz` and `app-20260102.log.1` can also be the rotations of a log that has a date in its own name.
	const nearer = [unpacked, unpacked.replace(/\.\d{1,4}$/, '')].filter(other => other !== name && other !== '');
	return [...new Set([...nearer, ...steps])];
}

export function isCompressedName(name: string): boolean {
	return withoutCompression(name) !== name;
}

/**
 * Whether the name alone shows an old file. A date does not: with no plain name beside it, it is how some programs
 * name the log they are writing. Nor does a number: `192.0.2.1` is a host's log.
 */
export function isPlainlyOld(name: string): boolean {
	return isCompressedName(name) || /(?:log|\.(?:out|err|txt|json))\.\d{1,4}$|\.(?:old|bak)$|~$/.test(name);
}

/** Whether it is what an editor or `sed -i` calls the copy that it keeps of the file. */
export function isBackupName(name: string): boolean {
	return /(?:[-_.](?:bak|backup|orig|saved?)|~)$/.test(name);
}

/**
 * Whether the file is being written only to be renamed: by `sed -i`, or as the next version of a log or a rotation, such
 * as the kubelet's `0.log.20260102-030405.tmp`. Its lines have been read under the other name, or will be.
 */
export function isScratchName(name: string, exists: (name: string) => boolean): boolean {
	const target = name.replace(/\.(?:tmp|temp|part|partial)$/, '');
	if (target === name) {
		return /^sed(?![a-z]{6})[a-zA-Z\d]{6}$/.test(name);
	}

	return isCompressedName(target) || exists(target);
}

/** The 2 of `app.log.2.gz`. */
function rotationNumber(name: string): number | undefined {
	const match = /\.(\d{1,4})(?:\.[a-zA-Z]\w*){0,2}$/.exec(name);
	return match ? Number(match[1]) : undefined;
}

/** Sorts the rotations of one log, oldest first. */
export function compareAge(a: {path: string; modified: number}, b: {path: string; modified: number}): number {
	const byNumber = (rotationNumber(b.path) ?? Number.NaN) - (rotationNumber(a.path) ?? Number.NaN);
	return byNumber || a.modified - b.modified || (a.path < b.path ? -1 : 1);
}
