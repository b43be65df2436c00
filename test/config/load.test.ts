// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the configuration has this syntax of its own
import {afterEach, expect, test, vi} from 'vitest';
import {loadConfig, ownFiles} from '../../source/config/load.ts';
import {UsageError} from '../../source/support/errors.ts';
import {redact} from '../../source/support/secrets.ts';
import {scratch} from '../helpers/cli.ts';

afterEach(() => void vi.unstubAllEnvs());

const load = (text: string | Uint8Array) => loadConfig(`${scratch({'c.yaml': text})}/c.yaml`);
const bell = 'subscribers: {ops: {bell: true}}\n';

async function complaint(text: string) {
	const error = await load(text).then(expect.unreachable, error => error);
	expect(error).toBeInstanceOf(UsageError);
	return error.message.replace(/^\/.*?\/c\.yaml/gm, 'c.yaml');
}

test('without --config, the user’s own file is read if there is one', async () => {
	vi.stubEnv('XDG_CONFIG_HOME', scratch());
	expect(await loadConfig()).toEqual({formats: {}, subscribers: {}, alerts: [], reports: []});
	vi.stubEnv('XDG_CONFIG_HOME', scratch({'logvisor/config.yaml': bell}));
	expect(Object.keys((await loadConfig()).subscribers)).toEqual(['ops']);
});

test('a named file must exist, and be no log', async () => {
	await expect(loadConfig('/no/such.yaml')).rejects.toThrow(
		'/no/such.yaml: cannot read the configuration: no such file',
	);
	await expect(load('x'.repeat(2_000_000))).rejects.toThrow('at most 1 MiB');
});

const rule = {name: 'e', when: 'level>=error', count: 5, within: '1m30s', notify: ['ops']};
const json = JSON.stringify({subscribers: {ops: {bell: true}}, alerts: [rule]}, undefined, '\t');

test.each([
	['JSON with tabs', json],
	['a BOM and CRLF', `\ufeff${json.replaceAll('\n', '\r\n')}`],
	['UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le')],
	['merge keys', `${bell}alerts:\n- &a {name: e, count: 5, within: 90s, notify: ops}\n- {<<: *a, name: f}`],
])('reads %s', async (_, text) => {
	expect((await load(text)).alerts.at(-1)).toMatchObject({
		count: 5,
		within: 90_000,
		cooldown: 600_000,
		notify: ['ops'],
	});
});

test.each(['', '# nothing yet\n', 'alerts:\nkafka:\nformats:\n'])('%j is an empty configuration', async text => {
	expect(await load(text)).toMatchObject({formats: {}, alerts: []});
});

test.each([
	['alert: []', 'c.yaml:1: alert: unknown key; the keys here are formats, '],
	['- 1', 'c.yaml:1: the configuration: must be keys with values'],
	['alerts: [\nreports: 1', 'not valid YAML or JSON'],
	['alerts: []\nalerts: []', 'c.yaml:2: not valid YAML or JSON: Map keys must be unique'],
	['alerts: &a [*a]', 'an alias contains itself'],
	['subscribers:\n  ops: {webhook: ${URL}}', 'put "${NAME}" in quotes'],
	['subscribers:\n  ops:\n    webhook: nowhere', 'c.yaml:3: subscribers.ops.webhook: must be an http:// or https://'],
	['subscribers:\n  ops: {webhok: x}', 'c.yaml:2: subscribers.ops: needs one of the keys email, webhook'],
	['subscribers:\n  ops: {webhook: "https://hooks.slack.com/x"}', 'use the key slack'],
	['subscribers:\n  ops: {email: a@example.com, user: ann}', 'subscribers.ops: needs both user and password'],
	['subscribers:\n  ops: {email: a@example.com, host: "mail:25"}', 'subscribers.ops.host: must be a host name'],
	[
		`${bell}alerts:\n- name: e\n  notify: ops\n  within: 60`,
		'c.yaml:5: alerts[0].within: must be a span with its unit',
	],
	[`${bell}alerts:\n- name: e\n  notify: ops\n  cont: 5`, 'c.yaml:5: alerts[0].cont: unknown key'],
	[`${bell}alerts:\n- {name: e, notify: ops, count: 0}`, 'alerts[0].count: must be a whole number from 1'],
	[`${bell}alerts:\n- {name: e, notify: ops, when: level>=loud}`, 'alerts[0].when: wrong query at column 8: "loud"'],
	[`${bell}alerts:\n- {name: e, notify: ops, when: x, share: 0.02}`, 'alerts[0].share: must be a percentage'],
	[`${bell}alerts:\n- {name: e, notify: ops, rise: 3, silence: 1m}`, 'alerts[0]: can have only one of rise, silence'],
	[`${bell}alerts:\n- {name: e}`, 'c.yaml:3: alerts[0].notify: is missing'],
	[`${bell}alerts:\n- {name: e, notify: [opps]}`, 'alerts[0].notify: no subscriber is named "opps"; use ops'],
	[`${bell}alerts:\n- {name: e, notify: ops}\n- {name: e, notify: ops}`, 'c.yaml:4: alerts[1].name: "e" is used twice'],
	[`${bell}reports:\n- {every: daily, notify: ops}`, 'c.yaml:3: reports[0].every: must be a span'],
	['formats:\n  mine: {regex: "(?<message>"}', 'c.yaml:2: formats.mine.regex: '],
	['formats:\n  mine: {}', 'c.yaml:2: formats.mine: '],
	[`${bell}alerts:\n- {name: e, notify: ops, when: level=error,fatal}`, 'a value with a comma needs quotes'],
	['kafka:\n  nonsense: 1', 'c.yaml:2: kafka.nonsense: unknown key'],
	['generator:\n  nonsense: 1', 'c.yaml:2: generator.nonsense: unknown key'],
	[
		'subscribers:\n  ops:\n    file: ${NOT_SET}',
		'c.yaml:3: subscribers.ops.file: the environment variable NOT_SET is not',
	],
])('%j is wrong, and the message says where and why', async (text, expected) => {
	expect(await complaint(text)).toContain(expected);
});

test('every mistake is listed, in the order of the file', async () => {
	const lines = (await complaint('reports: 1\nalerts: 2\nsubscribers: 3')).split('\n');
	expect(lines.map(line => line.split(': ')[1])).toEqual(['reports', 'alerts', 'subscribers']);
});

test('no complaint quotes a value', async () => {
	for (const wrong of [
		'password: "hunter22',
		'password: hunter22: x',
		'port: hunter22',
		'password: [hunter22]',
		'password: |hunter22',
		'password: !hunter22',
		'password: *hunter22',
	]) {
		expect(await complaint(`subscribers:\n  ops:\n    email: a@example.com\n    ${wrong}`)).not.toContain('hunter22');
	}
});

test('the environment fills in text and numbers, adds no YAML, and is secret from then on', async () => {
	vi.stubEnv('NAME', 'x"\n  other: {bell: true} $&');
	vi.stubEnv('QUEUE', '7');
	const config = await load('subscribers:\n  ops: {file: "/${NAME}/${UNSET:-d}/$${KEPT}", queue: "${QUEUE}"}');
	expect(config.subscribers).toEqual({ops: expect.objectContaining({queue: 7})});
	expect(ownFiles(config)).toEqual([`/${process.env.NAME}/d/\${KEPT}`]);
	expect(redact(`a ${process.env.NAME} b`)).toBe('a *** b');
});

test('a format keeps its own variables', async () => {
	const nginx = '$remote_addr [$time_local] ${status}x';
	expect((await load(JSON.stringify({formats: {mine: {nginx}}}))).formats).toEqual({mine: {nginx}});
});

test('a relative path starts at the configuration, not at the working directory', async () => {
	const config = await load('subscribers: {ops: {file: out/a.jsonl}}');
	expect(ownFiles(config)).toEqual([config.file!.replace('c.yaml', 'out/a.jsonl')]);
});
