// Writes release/logvisor, one executable file, and a Debian package of it.
import {mkdirSync, mkdtempSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {writeDebianPackage} from './package-debian.js';
import {writeExecutable} from './package-executable.js';
import {PackagingError} from './package-node.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
if (process.platform !== 'linux') {
	console.error('The package is for Linux, and has to be made there.');
	process.exit(1);
}

const work = mkdtempSync(path.join(tmpdir(), 'logvisor-package-'));
try {
	rmSync('release', {recursive: true, force: true});
	mkdirSync('release');
	const notices = await writeExecutable('release/logvisor', work);
	console.log('release/logvisor');
	console.log(await writeDebianPackage('release/logvisor', notices, work));
} catch (error) {
	if (!(error instanceof PackagingError)) {
		throw error;
	}

	console.error(error.message);
	process.exitCode = 1;
} finally {
	rmSync(work, {recursive: true, force: true});
}
