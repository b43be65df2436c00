import {execFileSync} from 'node:child_process';
import {mkdirSync, readdirSync, readFileSync, writeFileSync} from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {gzipSync} from 'node:zlib';
import {build} from 'esbuild';

/**
 * Returns the package's path. It has no maintainer scripts, so installing it enables nothing.
 * @param {string} executable
 * @param {string} notices
 * @param {string} work A directory for temporary files.
 */
export async function writeDebianPackage(executable, notices, work) {
	const {version, description} = JSON.parse(readFileSync('package.json', 'utf8'));
	const architecture = process.arch === 'x64' ? 'amd64' : process.arch;
	const manual = await loadManual(work);
	const pages = readdirSync('docs').map(name => [`usr/share/doc/logvisor/docs/${name}`, readFileSync(`docs/${name}`)]);
	/** @type {Record<string, string | Buffer>} */
	const files = {
		'usr/bin/logvisor': readFileSync(executable),
		'usr/share/man/man1/logvisor.1.gz': gzipSync(manual.manPage(version, new Date().toISOString().slice(0, 10))),
		'usr/share/bash-completion/completions/logvisor': manual.bashCompletion(),
		'usr/share/zsh/vendor-completions/_logvisor': manual.zshCompletion(),
		'usr/share/fish/vendor_completions.d/logvisor.fish': manual.fishCompletion(),
		'usr/lib/systemd/system/logvisor.service': readFileSync('packaging/logvisor.service'),
		'usr/share/doc/logvisor/copyright': notices,
		'usr/share/doc/logvisor/README.md': readFileSync('README.md'),
		...Object.fromEntries(pages),
	};
	const size = Object.values(files).reduce((sum, content) => sum + content.length, 0);
	files['DEBIAN/control'] = `Package: logvisor
Version: ${version}
Architecture: ${architecture}
Maintainer: The logvisor project
Installed-Size: ${Math.ceil(size / 1024)}
Depends: libc6 (>= 2.28), libstdc++6, libgcc-s1 | libgcc1
Suggests: bzip2, openssh-client
Section: admin
Priority: optional
Description: terminal monitor for logs
 ${description}.
`;

	// dpkg-deb refuses folders that others cannot enter.
	process.umask(0o022);
	for (const [name, content] of Object.entries(files)) {
		const file = `${work}/root/${name}`;
		mkdirSync(path.dirname(file), {recursive: true});
		writeFileSync(file, content, {mode: name.startsWith('usr/bin/') ? 0o755 : 0o644});
	}

	const target = `release/logvisor_${version}_${architecture}.deb`;
	execFileSync('dpkg-deb', ['--root-owner-group', '-Zgzip', '-z6', '--build', `${work}/root`, target], {stdio: 'pipe'});
	return target;
}

/**
 * The generators are TypeScript, which Node 20 cannot import.
 * @param {string} work
 * @returns {Promise<typeof import('../source/commands/manual/man-page.ts') & typeof import('../source/commands/manual/completions.ts')>}
 */
async function loadManual(work) {
	const outfile = `${work}/manual.mjs`;
	await build({
		stdin: {
			contents: "export * from './man-page.ts'; export * from './completions.ts';",
			resolveDir: 'source/commands/manual',
		},
		outfile,
		bundle: true,
		format: 'esm',
		platform: 'node',
		plugins: [
			{
				name: 'no-commands',
				setup: builder =>
					builder.onResolve({filter: /./}, ({kind}) => (kind === 'dynamic-import' ? {external: true} : undefined)),
			},
		],
	});
	return import(pathToFileURL(outfile).href);
}
