import {execSync} from 'node:child_process';
import {existsSync} from 'node:fs';

// `npm install --global GIT_URL` runs this in a clone that has no dependencies yet.
if (!existsSync('node_modules/esbuild')) {
	execSync('npm ci --global=false --location=project --prefix . --include=dev --ignore-scripts', {stdio: 'inherit'});
}

await import('./build.js');
