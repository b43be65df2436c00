import type {KafkaConfig} from './kafka/config.ts';
import type {TimeWindow} from './time-window.ts';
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
