import {execFileSync} from 'node:child_process';
import {chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync} from 'node:fs';
import path from 'node:path';

// An LTS release. Node 26 needs libatomic, which a minimal server lacks.
const NODE_VERSION = '24.24.0';
const SEA_FUSE = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2';

/**
 * Puts the release build inside a copy of Node, and returns the notices of all that the file holds.
 * @param {string} target
 * @param {string} work A directory for temporary files.
 */
export async function writeExecutable(target, work) {
	const runtime = fetchNode();
	const node = `${runtime}/bin/node`;
	const built = `${work}/build`;
	// That Node makes the build, so that the bytecode fits it.
	execFileSync(node, ['scripts/build.js', '--executable', '--out', built], {stdio: 'inherit'});

	const files = ['worker.js', ...readdirSync(`${built}/chunks`).map(name => `chunks/${name}`)];
	const settings = {
		main: `${built}/cli.js`,
		output: `${work}/blob`,
		assets: Object.fromEntries(files.map(file => [file, `${built}/${file}`])),
		disableExperimentalSEAWarning: true,
		// NODE_OPTIONS on a server is meant for its own programs.
		execArgvExtension: 'none',
	};
	writeFileSync(`${work}/sea.json`, JSON.stringify(settings));
	execFileSync(node, ['--experimental-sea-config', `${work}/sea.json`], {stdio: 'pipe'});

	copyFileSync(node, target);
	chmodSync(target, 0o755);
	const inject = ['node_modules/postject/dist/cli.js', target, 'NODE_SEA_BLOB', settings.output];
	execFileSync(node, [...inject, '--sentinel-fuse', SEA_FUSE], {stdio: 'pipe'});

	const nodeLicence = readFileSync(`${runtime}/LICENSE`, 'utf8');
	return `${readFileSync(`${built}/NOTICES.txt`, 'utf8')}\n==== Node.js ${NODE_VERSION} ====\n\n${nodeLicence}`;
}

/** The folder of Node's own binary package. It is no dependency, since only packaging needs its 130 MB. */
function fetchNode() {
	const name = `node-linux-${process.arch}`;
	const prefix = path.resolve('node_modules/.cache', `node-${NODE_VERSION}`);
	const folder = `${prefix}/node_modules/${name}`;
	if (!existsSync(`${folder}/bin/node`)) {
		const flags = ['--prefix', prefix, '--no-save', '--no-bin-links', '--ignore-scripts', '--no-audit', '--no-fund'];
		execFileSync('npm', ['install', ...flags, `${name}@${NODE_VERSION}`], {stdio: 'inherit'});
	}

	return folder;
}
