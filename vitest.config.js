import {defineConfig} from 'vitest/config';

export default defineConfig({
	test: {
		// Most tests wait on processes and timers, so more workers than cores pay.
		maxWorkers: 3,
		projects: [
			{
				test: {name: 'unit', include: ['test/**/*.test.{ts,tsx}'], exclude: ['test/real/**'], testTimeout: 30_000},
			},
			{
				test: {
					name: 'real',
					include: ['test/real/**/*.test.ts'],
					testTimeout: 120_000,
					hookTimeout: 120_000,
					fileParallelism: false,
				},
			},
		],
	},
});
