import type {KafkaConfig} from '../../sources/kafka/config.ts';

export type Target = {
	/** Takes whole lines. Await it before the next call. */
	write(lines: string): Promise<void>;
	close(): Promise<void>;
};

export type TargetOptions = {readonly signal: AbortSignal; readonly kafka?: KafkaConfig | undefined};
