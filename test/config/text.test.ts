import {expect, test} from 'vitest';
import {parseConfig} from '../../source/config/parse.ts';

const yaml = 'subscribers:\n  ops: {bell: true}\nalerts:\n  - name: disk full\n    when: disk full\n    notify: ops\n';
const read = (text: string | Buffer) => parseConfig(Buffer.from(text), 'c.yaml');

test.each(
	Object.entries({
		'CR line ends': yaml.replaceAll('\n', '\r'),
		'doubled CRs': yaml.replaceAll('\n', '\r\r\n'),
		'no-break spaces': yaml.replaceAll(' ', '\u00a0'),
		'one no-break space': yaml.replace('notify: ', 'notify:\u00a0'),
		'a Markdown fence': `\`\`\`yaml\n${yaml}\`\`\`\n`,
		'a fence amid prose': `Try this:\n\n~~~\n${yaml}~~~\n\nIt should work.\n`,
		'big-endian UTF-16': Buffer.from(`\ufeff${yaml}`, 'utf16le').swap16(),
		'UTF-16 without a mark': Buffer.from(yaml, 'utf16le'),
	}),
)('a configuration with %s is read', async (_, text) => {
	expect((await read(text)).alerts).toMatchObject([{name: 'disk full', when: 'disk full', notify: ['ops']}]);
});

test('a no-break space that is only part of a value stays', async () => {
	expect((await read(yaml.replace('when: disk full', `when: '"disque\u00a0plein"'`))).alerts[0].when).toContain(
		'\u00a0',
	);
});

test('mistakes keep their line, and half a fence is named', async () => {
	await expect(read(`\`\`\`\r${yaml.replace('ops\n', 'who\n').replaceAll('\n', '\r')}\`\`\``)).rejects.toThrow(
		'c.yaml:7:',
	);
	await expect(read(`\`\`\`yaml\n${yaml}`)).rejects.toThrow('Markdown fence');
});
