import type {Source} from '../sources/types.ts';
import {sleep} from '../support/backoff.ts';
import {MINUTE, SECOND} from '../support/duration.ts';
import type {GeneratorConfig} from './config.ts';
import {type DemoLine, demoLogs, demoStreams} from './demo-story.ts';
import {mergeStreams} from './streams.ts';

const HISTORY = 10 * MINUTE;
const TICK_MS = 40;
// After a suspend, the lines that fell due meanwhile go out in pieces.
const MOST_WAITING = 2000;

/** A web shop's three logs: ten minutes of history with an outage in it, and then live traffic. */
export function createDemoSource(config: GeneratorConfig = {}, seed = String(Date.now())): Source {
	return {
		name: 'demo',
		async run(sink, signal) {
			const start = Math.floor(Date.now() / SECOND) * SECOND - HISTORY;
			const streams = demoLogs.map(name => sink.channel(name).open({live: false}));
			let waiting: DemoLine[] = [];
			const writeWaiting = async (): Promise<void> => {
				const lines = waiting;
				waiting = [];
				const texts = demoLogs.map(name => lines.map(line => (line[name] ? `${line[name]}\n` : '')).join(''));
				await Promise.all(streams.map((stream, index) => stream.write(Buffer.from(texts[index]!))));
			};

			sink.ready();
			let isLive = false;
			for (const {at, spell} of mergeStreams(demoStreams(config, seed, start, HISTORY))) {
				if (!isLive && at > HISTORY) {
					isLive = true;
					await writeWaiting();
					for (const stream of streams) {
						stream.caughtUp();
					}
				}

				if (start + at > Date.now() || waiting.length >= MOST_WAITING) {
					await writeWaiting();
					const wait = start + at - Date.now();
					await sleep(wait > 0 ? Math.max(TICK_MS, wait) : 0, signal);
				}

				if (signal.aborted) {
					await Promise.all(streams.map(stream => stream.end()));
					return;
				}

				waiting.push(spell(start + at));
			}
		},
	};
}
