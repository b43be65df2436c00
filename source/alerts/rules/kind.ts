import * as z from 'zod';
import type {ChannelInfo} from '../../engine/channel.ts';
import {query} from '../../query/schema.ts';
import type {Batch} from '../../records/batch.ts';
import {MINUTE} from '../../support/duration.ts';
import {listOf, name, span} from '../../support/schema/values.ts';
import type {Downtime, RuleTime} from '../clock/rule-time.ts';
import type {Incident} from '../incidents/incident.ts';
import type {Incidents} from '../incidents/incidents.ts';

/** What a rule can know of one source. */
export type SourceStatus = Pick<ChannelInfo, 'name' | 'state' | 'cause' | 'lag'>;

/** Takes some of a batch's rows, all as arriving now. */
export type AddRows = (from: number, to: number) => void;

/** Decides when a rule is met, and opens and closes its incidents. */
export type RuleEvaluator = {
	/** The rule in words: `5 or more within 1m`. */
	readonly condition: string;
	/** Set where the rarest group matters as much as the top ones. */
	readonly listsEveryGroup?: boolean;
	/** `matches` has 1 for each row that `when` selects. */
	read(batch: Batch, matches: Uint8Array): AddRows;
	/** Gets records that were there before the start. */
	learn?(batch: Batch, matches: Uint8Array): void;
	/** Time has passed. Returns the latest time for the next tick, unless records come first. */
	tick(): number;
	/** The rules have caught up after a stop or a suspend. */
	resume?(downtime: Downtime): void;
	/** What was kept for one value of `per` now belongs to another. */
	renameValue?(from: string, to: string): void;
	headline(incident: Incident): string;
	/** Instead of the usual headline of a resolved notice. */
	ending?(incident: Incident): string;
	/** Whether an incident, with all that it has gathered, is still worth a message. */
	confirms?(incident: Incident): boolean;
	/** Plain JSON, which comes back as `saved`. */
	save(): unknown;
};

export type RuleContext = {
	readonly time: RuleTime;
	readonly incidents: Incidents;
	/** Whether what was there before the start is still being read, or was read before this rule existed. */
	history(): 'reading' | 'read' | 'missed';
	sources(): readonly SourceStatus[];
	/** Says each thing at most once in a while. */
	notice(text: string): void;
};

const shared = z.object({
	name,
	when: query.default(''),
	cooldown: span(0).default(10 * MINUTE),
	resolved: z.boolean().default(true),
	notify: listOf(name),
});

export type RuleSettings = z.output<typeof shared> & {
	readonly per?: string | undefined;
	readonly of?: string | undefined;
	readonly kind: string;
	create(context: RuleContext, saved: unknown): RuleEvaluator;
};

/** The `per` key. */
export const per = z
	.string()
	.regex(/^[^\s=,]+$/, 'must be the name of one field, such as client')
	.optional();

/** A kind of rule: the key that names it, all of its own keys, and its evaluator. */
export function ruleKind<Keys extends z.ZodRawShape, Saved>(
	kind: string,
	keys: Keys,
	create: (options: z.output<z.ZodObject<Keys>>, context: RuleContext, saved: Saved | undefined) => RuleEvaluator,
): {readonly kind: string; readonly schema: z.ZodType<RuleSettings>} {
	const schema = z.strictObject({...shared.shape, ...keys}).transform(given => {
		const options = given as z.output<z.ZodObject<Keys>> & z.output<typeof shared>;
		return {
			...options,
			kind,
			create: (context: RuleContext, saved: unknown) => create(options, context, saved as Saved),
		};
	});
	return {kind, schema};
}
