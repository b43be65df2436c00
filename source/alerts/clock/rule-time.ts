/** The present, as rules see it. */
export type RuleTime = {
	/** Milliseconds that only ever rise, also across restarts. Windows and cooldowns are measured in these. */
	readonly now: number;
	/** The date that goes with it, for people. */
	readonly calendar: number;
	/** Whether records from a stop or a suspend are being read. */
	readonly catchingUp: boolean;
};

/** A stop or a suspend, during which the rules saw nothing. */
export type Downtime = {
	/** Whether records from that time may be missing, so that it must not pass for a quiet one. */
	readonly blind: boolean;
	/** How long a suspend took. Infinite for a stop, after which a silence counts from the start. */
	readonly length: number;
};
