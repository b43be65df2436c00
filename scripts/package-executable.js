import {execFileSync} from 'node:child_process';
import {chmodSync, copyFileSync, readdirSync, readFileSync, writeFileSync} from 'node:fs';
import {nodeFolder} from './package-node.js';

const SEA_FUSE = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2';

/**
 * Puts the release build inside a copy of Node, and returns the notices of all that the file holds.
 * @param {string} target
 * @param {string} work A directory for temporary files.
 */
export async function writeExecutable(target, work) {
	const runtime = nodeFolder();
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

	const version = execFileSync(node, ['--print', 'process.versions.node'], {encoding: 'utf8'}).trim();
	const nodeLicence = readFileSync(`${runtime}/LICENSE`, 'utf8');
	return `${readFileSync(`${built}/NOTICES.txt`, 'utf8')}\n==== Node.js ${version} ====\n\n${nodeLicence}`;
}
