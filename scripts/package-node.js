import {execFileSync} from 'node:child_process';
import {createHash} from 'node:crypto';
import {existsSync, readFileSync} from 'node:fs';
import path from 'node:path';

// An LTS release. Node 26 needs libatomic, which a minimal server lacks.
const VERSION = '24.24.0';

/** @type {Record<string, string>} The SHA-256 of bin/node, by architecture. */
const CHECKSUMS = {
	x64: '33a44002e9325102d5c6b62ded489d780fa5de598991538bc3c83187718ce48f',
	arm64: 'b8f5804352b9aa4f85b08680b5f0f9d98b3fa1f8962ba6666b81bc9d4e1bc04d',
};

/** A folder with the `bin/node` that the executable is made of, and its `LICENSE`. */
export function nodeFolder() {
	const given = process.env.PACKAGE_NODE;
	if (!given) {
		return fetchNode();
	}

	if (!existsSync(`${given}/bin/node`) || !existsSync(`${given}/LICENSE`)) {
		throw new PackagingError(`PACKAGE_NODE must be an unpacked build of Node, but ${given} lacks bin/node or LICENSE.`);
	}

	return path.resolve(given);
}

/**
 * Debian's and conda-forge's Node need shared libraries of their own, so they cannot make one file. This npm package is
 * a third party's copy of the official build, and so is pinned. It is no dependency, since only packaging needs its 130 MB.
 */
function fetchNode() {
	const name = `node-linux-${process.arch}`;
	const prefix = path.resolve('node_modules/.cache', `node-${VERSION}`);
	const folder = `${prefix}/node_modules/${name}`;
	const advice = 'Set PACKAGE_NODE to an unpacked official build of Node 24.';
	if (!CHECKSUMS[process.arch]) {
		throw new PackagingError(`No Node is pinned for ${process.arch}. ${advice}`);
	}

	if (!existsSync(`${folder}/bin/node`)) {
		const flags = ['--prefix', prefix, '--no-save', '--no-bin-links', '--ignore-scripts', '--no-audit', '--no-fund'];
		execFileSync('npm', ['install', ...flags, `${name}@${VERSION}`], {stdio: 'inherit'});
	}

	const binary = readFileSync(`${folder}/bin/node`);
	if (createHash('sha256').update(binary).digest('hex') !== CHECKSUMS[process.arch]) {
		throw new PackagingError(`${folder}/bin/node does not have the pinned checksum. ${advice}`);
	}

	return folder;
}

/** A fault that its message explains, and that needs no stack. */
export class PackagingError extends Error {}
