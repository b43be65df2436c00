import fs from 'node:fs';
import path from 'node:path';
import {rotatedFromAny} from '../sources/files/disk/rotated-names.ts';
import {realPath} from '../sources/files/disk/stat.ts';
import {debugFile} from '../support/debug.ts';
import {attempt} from '../support/errors.ts';
import {stateDirectory} from '../support/paths.ts';

// A state file while it is written, and one that was set aside.
const stateSuffix = /^\.(?:new|damaged-\w+)$/;

/** Tells the files that this run writes, which are never picked up from a directory. `written` may grow. */
export function ownFileTest(written: readonly string[]): (name: string) => boolean {
	const resolve = (name: string): string => realPath(path.resolve(name));
	const state = resolve(stateDirectory()) + path.sep;
	const debugPath = debugFile() && resolve(debugFile()!);
	// `logvisor print -f . > out.log` must not read what it prints.
	const outputs = [1, 2].map(fd => fs.fstatSync(fd)).filter(stats => stats.isFile());
	return name => {
		const real = resolve(name);
		const isWritten = written.some(own => isOrCameFrom(real, resolve(own)));
		return isWritten || real === debugPath || real.startsWith(state) || isAmong(outputs, real);
	};
}

/** Whether a file is `own`, or a rotation or a draft of it. Beside our own `app`, `app-2.log` is somebody else's. */
function isOrCameFrom(name: string, own: string): boolean {
	const suffix = name.slice(own.length);
	return name.startsWith(own) && (suffix === '' || stateSuffix.test(suffix) || rotatedFromAny(name).includes(own));
}

function isAmong(files: readonly fs.Stats[], name: string): boolean {
	const stats = files.length > 0 ? attempt(() => fs.statSync(name)) : undefined;
	return files.some(({dev, ino}) => dev === stats?.dev && ino === stats.ino);
}
