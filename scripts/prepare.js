import {execSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

// `npm install --global GIT_URL` prepares its temporary clone with a second global install. That brings no dependencies,
// and puts a link to the clone where the package is about to be unpacked. Both are mended here. It is also why
// package.json bundles its dependencies: npm would otherwise be unpacking them through that link just now.
const {_PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix = ''} = process.env;
const target = path.join(prefix, 'lib/node_modules/logvisor');
if (isGitInstall && fs.existsSync(target) && fs.realpathSync(target) === fs.realpathSync('.')) {
	fs.unlinkSync(target);
	fs.mkdirSync(target);
}

if (!fs.existsSync('node_modules/esbuild')) {
	execSync('npm ci --global=false --location=project --prefix . --include=dev --ignore-scripts', {stdio: 'inherit'});
}

await import('./build.js');
