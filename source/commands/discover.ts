import {createDiscoverySource} from '../sources/discovery/index.ts';
import {type DiscoveryOptions, type Places, THIS_MACHINE} from '../sources/discovery/places.ts';
import {describeEmptyMachine} from '../sources/discovery/survey.ts';
import {TimeWindow} from '../sources/time-window.ts';
import type {Source} from '../sources/types.ts';
import {DAY} from '../support/duration.ts';
import {Failure} from '../support/errors.ts';

export type Discovery = {
	/** How far back the logs are read. The screen shows it, and widens it. */
	readonly window: TimeWindow;
	/** Throws a `Failure` that says where it looked, if the machine has no logs. */
	sources(options: DiscoveryOptions): Promise<Source[]>;
};

/** What `logvisor` with no arguments reads: this machine's logs, from `since` on or else of the last 24 hours. */
export function discover(since: number | undefined, places: Places = THIS_MACHINE): Discovery {
	const window = new TimeWindow(since ?? Date.now() - DAY);
	return {
		window,
		async sources(options) {
			const looked = await describeEmptyMachine(options, places);
			if (looked) {
				const advice = ['Name a log, as in: logvisor app.log', 'Or see it at work on made-up logs: logvisor demo'];
				throw new Failure(['found no logs on this machine. It looked in:', ...looked, ...advice].join('\n'));
			}

			return [createDiscoverySource(options, window, places)];
		},
	};
}
