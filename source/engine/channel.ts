import type {Reader} from '../records/types.ts';
import type {ChannelState, OlderRecords} from '../sources/types.ts';

/** What is known of one channel: a row of the sources view. */
export class ChannelInfo {
	readonly name: string;
	state: ChannelState = 'reading';
	/** Why it is in that state. */
	cause: string | undefined;
	lastFault: {readonly cause: string; readonly time: number} | undefined;
	lag: {readonly amount: number; readonly unit: 'bytes' | 'messages'} = {amount: 0, unit: 'bytes'};
	records = 0;
	/** How many of the records arrived after the start. */
	liveRecords = 0;
	/** Records that reached the size limit. */
	cut = 0;
	/** The reader that last found a record. */
	reader: Reader | undefined;
	/** What its source has left unread, and can load on demand. */
	older: OlderRecords | undefined;

	constructor(name: string) {
		this.name = name;
	}

	get format(): string {
		return this.reader?.format ?? 'unknown';
	}
}
