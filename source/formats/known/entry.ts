import type {Level} from '../../records/levels.ts';

/** A message that a well-known program writes without saying how bad it is. */
export type KnownMessage = {
	/** The names of the programs that write it, with spaces between them, or `*` for any. */
	readonly app: string;
	/** Sought anywhere in the message. Its named groups become fields. It has to hold seven plain characters in a row. */
	readonly pattern: RegExp;
	/** `none` for a routine message, which is known only for its fields. */
	readonly level: Level;
	/** What the sample gives. */
	readonly fields?: Readonly<Record<string, string>>;
	readonly sample: string;
};
