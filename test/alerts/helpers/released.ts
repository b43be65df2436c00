import fs from 'node:fs';
import {digest} from '../../../source/alerts/message.ts';
import {scratch} from '../../helpers/cli.ts';

/** A copy of what a release left behind in /srv/shop, with the state's paths moved to the copy and its version kept. */
export function releasedSite(folder: string) {
	const cwd = scratch({'out/sent.jsonl': ''});
	fs.cpSync(new URL(`../state/${folder}`, import.meta.url), cwd, {recursive: true});
	const {version, state} = JSON.parse(fs.readFileSync(`${cwd}/state`, 'utf8').replaceAll('/srv/shop', cwd));
	fs.writeFileSync(`${cwd}/state`, JSON.stringify({version, checksum: digest(JSON.stringify(state)), state}));
	return cwd;
}
