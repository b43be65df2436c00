import type {Level} from '../../records/levels.ts';

/** From `from` up to, and not including, `to`. */
export type Interval = {readonly from: number; readonly to: number};

export type ChangeKind = 'errors' | 'slow' | 'volume' | 'drop';

/** Field values that coincide with a finding. */
export type Cause = {
	/** The fewest values that account for it. */
	readonly where: Readonly<Record<string, string>>;
	/** Other values that always occur together with those. */
	readonly also: Readonly<Record<string, string>>;
	readonly query: string;
	readonly text: string;
};

/** A message that changed with a finding. `before` is a rare one just before its start. */
export type MessageChange = {
	readonly template: string;
	readonly exception: string | undefined;
	/** The message as it was written, for one that came once. */
	readonly example?: string | undefined;
	readonly level: Level;
	readonly change: 'new' | 'more' | 'gone' | 'before';
	readonly count: number;
	readonly first: number;
	readonly query: string;
	readonly text: string;
	/** When its records are. */
	readonly span: Interval | undefined;
};

export type Finding = {
	readonly kind: ChangeKind | 'focus';
	/** Undefined for a focus on records that state no time. */
	readonly span: Interval | undefined;
	readonly text: string;
	/** The counts behind the text. */
	readonly detail: string;
	/** Selects the records that it is about, within the span. Empty for all of them. */
	readonly query: string;
	readonly causes: readonly Cause[];
	/** What to say in place of causes, where there are none. */
	readonly remark: string | undefined;
	readonly groups: readonly MessageChange[];
};

export type Explanation = {
	/** The worst first. */
	readonly findings: readonly Finding[];
	/** Why there are no findings, when there are none. */
	readonly verdict: string | undefined;
	readonly records: number;
	readonly isSampled: boolean;
	/** What was sampled or left out. */
	readonly notes: readonly string[];
};

export function overlapOf(a: Interval, b: Interval): number {
	return Math.max(0, Math.min(a.to, b.to) - Math.max(a.from, b.from));
}

export function isWithin(time: number, {from, to}: Interval): boolean {
	return time >= from && time < to;
}
