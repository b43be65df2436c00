import {readFileSync} from 'node:fs';
import {expect, test} from 'vitest';
import {formats} from '../../source/formats/list.ts';
import {layoutFormats} from '../../source/formats/named/layout-list.ts';
import {wrappers} from '../../source/formats/wrappers/index.ts';
import {read} from './read.ts';

const page = readFileSync(new URL('../../docs/formats.md', import.meta.url), 'utf8');

test.each([...formats, ...layoutFormats, ...wrappers])('the manual has an example of $name', ({name}) => {
	const example = new RegExp(`^\\| \`${name}\` \\| \`([^\`]+)\``, 'm').exec(page)[1].replaceAll('\\|', '|');
	expect(read(`${example}\n`)[0].format).toBe(name);
});
