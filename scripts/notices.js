import {readdirSync, readFileSync} from 'node:fs';

/**
 * The licence of every package that the bundle holds a file of.
 * @param {string[]} inputs
 */
export function noticesOf(inputs) {
	const folders = inputs.flatMap(input => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
	const notices = [...new Set(folders)].sort().map(noticeOf);
	return `logvisor includes these libraries.\n\n${notices.join('\n\n')}\n`;
}

/** @param {string} folder */
function noticeOf(folder) {
	const {name, version, license, author} = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
	const texts = readdirSync(folder)
		.filter(file => /^(?:licen[cs]e|notice|copying)/i.test(file))
		.map(file => readFileSync(`${folder}/${file}`, 'utf8').trim());
	const fallback = `By ${author?.name ?? author ?? 'its contributors'}. The package has no licence file.`;
	return `==== ${name} ${version} (${license ?? 'see below'}) ====\n\n${texts.join('\n\n') || fallback}`;
}
