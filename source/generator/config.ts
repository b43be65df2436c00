import * as z from 'zod';
import {parseDuration} from '../support/duration.ts';

const span = z
	.string({error: 'expected a span such as 250ms or 5s'})
	.refine(text => (parseDuration(text) ?? 0) > 0, 'expected a span above zero, such as 250ms or 5s');
const interval = z.union([span, z.tuple([span, span])], {
	error: 'expected a mean such as 250ms, or a range such as [1s, 5s]',
});
const line = z.string().regex(/^[^\r\n]+$/, 'expected one line of text');

/** A list of equally likely choices, or a map from each choice to its weight. */
function choices(choice: z.ZodString): z.ZodType<Readonly<Record<string, number>>> {
	return z.preprocess(
		value => (Array.isArray(value) ? Object.fromEntries(value.map(item => [item, 1])) : value),
		z
			.record(choice, z.number().min(0), {
				error: issue =>
					issue.code === 'invalid_key' ? issue.issues[0]?.message : 'expected a list, or a map of weights',
			})
			.refine(weights => Object.values(weights).some(weight => weight > 0), 'expected a choice with a weight above 0'),
	);
}

const messageKind = z.strictObject({interval, messages: choices(line)}).partial();

/** The `generator` section of the configuration. */
export const generatorSchema = z
	.strictObject({
		sources: z.array(z.strictObject({mode: z.enum(['access', 'error']), output: z.string().min(1)})).min(1),
		clients: z.int().min(1).max(130_000),
		peaks: z.strictObject({every: span, length: span, factor: z.number().min(1).max(1000)}).partial(),
		access: z
			.strictObject({
				interval,
				methods: choices(z.string().regex(/^[A-Z-]+$/, 'expected a method such as GET')),
				statuses: choices(z.string().regex(/^[1-5]\d\d$/, 'expected a status from 100 to 599')),
				paths: choices(z.string().regex(/^[^\s"]+$/, 'expected a path with no space or quote')),
			})
			.partial(),
		heartbeat: messageKind,
		info: messageKind,
		warn: messageKind,
		error: messageKind,
	})
	.partial();

export type GeneratorConfig = z.output<typeof generatorSchema>;
