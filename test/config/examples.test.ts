import fs from 'node:fs';
import {afterEach, expect, test, vi} from 'vitest';
import {configOf} from '../alerts/helpers/lab.ts';

afterEach(() => void vi.unstubAllEnvs());

test.each(['alerts', 'configuration'])('every example in docs/%s.md is a valid configuration', async page => {
	const text = fs.readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), 'utf8');
	for (const [, name] of text.matchAll(/\$\{(\w+)}/g)) {
		vi.stubEnv(name, 'http://127.0.0.1/example');
	}

	const examples = [...text.matchAll(/```yaml\n(.*?)```/gs)];
	expect(examples.length).toBeGreaterThan(0);
	for (const [, example] of examples) {
		expect(Object.keys((await configOf(example)).subscribers).length).toBeGreaterThan(0);
	}
});
