import fs from 'node:fs';
import {expect, test} from 'vitest';
import {peek} from '../../../source/sources/files/disk/peek.ts';
import {Generation} from '../../../source/sources/files/following/generation.ts';
import {isAccountedFor, isItself} from '../../../source/sources/files/following/locate.ts';
import {searchThoroughly} from '../../../source/sources/files/following/search.ts';
import {scratch} from '../../helpers/cli.ts';
import {copyTruncate} from './follow.ts';

function known(content: string) {
	const log = `${scratch({'app.log': content})}/app.log`;
	const file = peek(log);
	return {log, file, generation: Object.assign(Generation.inFile(file), {offset: file.size, tail: file.tail})};
}

test('a file that is shifted away in the middle of a search is still known', () => {
	const {log, file, generation} = known('one\n');
	fs.renameSync(log, `${log}.1`);
	expect([isItself(generation, file), isAccountedFor(generation, file)]).toEqual([true, true]);
	fs.writeFileSync(log, 'two\n');
	expect([isItself(generation, file), isAccountedFor(generation, file)]).toEqual([true, true]);
});

test('the inode of an empty file does not vouch for the next file that gets it', () => {
	const {log, generation} = known('');
	fs.writeFileSync(log, 'text\n');
	expect(isItself(generation, {...peek(log), born: generation.born})).toBe(true);
	expect(isItself(generation, {...peek(log), born: generation.born + 1})).toBe(false);
});

test('a search is repeated when a rename came in its way', () => {
	const {log, file} = known('one\n');
	const search = () => (fs.existsSync(log) ? void fs.renameSync(log, `${log}.1`) : file);
	expect(searchThoroughly(log, search)).toBe(file);
});

test('bytes that do not follow on from those read before are never delivered', () => {
	// The head cannot show this truncation, and nothing measures the file between the two reads.
	const banner = `${'#'.repeat(2000)}\n`;
	const log = `${scratch({'app.log': `${banner}old 1\nold 2\n`})}/app.log`;
	const generation = Generation.inFile(peek(log));
	const buffer = Buffer.alloc(4096);
	generation.next(buffer, banner.length + 6);
	copyTruncate(log);
	fs.appendFileSync(log, `${banner}new 1\nnew 2\n`);
	expect(String(generation.next(buffer, generation.size))).toBe('old 2\n');
	expect(generation.state.kind).toBe('copied');
	generation.close();
});

test('a file that has regrown under the same head is not taken for the same', () => {
	const banner = `${'#'.repeat(2000)}\n`;
	const {log, generation} = known(`${banner}old 1\n`);
	fs.writeFileSync(log, `${banner}new 1\n`);
	generation.measure();
	expect(generation.state.kind).toBe('lost');
});
