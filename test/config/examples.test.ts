import fs from 'node:fs';
import {afterEach, expect, test, vi} from 'vitest';
import {configOf} from '../alerts/helpers/lab.ts';

afterEach(() => void vi.unstubAllEnvs());

test.each(['alerts', 'configuration', 'subscribers', 'metrics'])(
	'every example in docs/%s.md is a valid configuration',
	async page => {
		const text = fs.readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), 'utf8');
		for (const [, name] of text.matchAll(/\$\{(\w+)}/g)) {
			vi.stubEnv(name, 'http://127.0.0.1/example');
		}

		const examples = [...text.matchAll(/```yaml\n(?!groups:|scrape_configs:)(.*?)```/gs)];
		expect(examples.length).toBeGreaterThan(0);
		for (const [, example] of examples) {
			const {subscribers, metrics = []} = await configOf(example);
			expect(Object.keys(subscribers).length + metrics.length).toBeGreaterThan(0);
		}
	},
);
