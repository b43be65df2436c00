import {DAY} from '../support/duration.ts';
import type {KafkaConfig} from './kafka/config.ts';
import {TimeWindow} from './time-window.ts';
import type {SourceOptions} from './types.ts';

/** The options of every source but local files. */
export type StreamOptions = SourceOptions & {
	readonly exec?: readonly string[];
	readonly connect?: readonly string[];
	readonly maxConnections?: number;
	readonly sshConfig?: string;
	readonly fromStart?: boolean;
	readonly group?: string;
	readonly kafka?: KafkaConfig | undefined;
	/** Whether the end of a log should come before the rest of it, as on the screen. */
	readonly tailFirst?: boolean;
	/** How much of the rest is read then. Default: all. */
	readonly window?: TimeWindow;
	/** All the sources that were named, so that two which overlap can count their records once. */
	readonly sourceNames?: readonly string[];
};

/** For a source that has no saved position: how far back to read, newest first. Undefined to read from the oldest on. */
export function backlogWindow({follow, ordered, resume, window, tailFirst}: StreamOptions): TimeWindow | undefined {
	// A source that was added to a running `watch` is not read in order: the others' alerts would wait for that.
	if (!follow || (ordered && !resume)) {
		return undefined;
	}

	// `watch` reads the past only to learn what is usual.
	return window ?? new TimeWindow(tailFirst ? undefined : Date.now() - DAY);
}
