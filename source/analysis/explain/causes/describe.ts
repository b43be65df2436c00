import {exactQuery} from '../../../query/exact.ts';
import type {Dataset, Trait} from '../dataset.ts';
import type {Cause} from '../types.ts';
import type {Suspect} from './search.ts';

const MOST_ALIASES = 2;

export function causeFrom(data: Dataset, {traits, aliases}: Suspect, text: string): Cause {
	const isOnlySpelling = (trait: Trait): boolean =>
		!data.traits.some(
			other => other !== trait && other.field === trait.field && other.text.toLowerCase() === trait.text.toLowerCase(),
		);
	const shown = aliases.filter(({field}) => field !== '@template').slice(0, MOST_ALIASES);
	return {
		where: Object.fromEntries(traits.map(({field, text: value}) => [field, value])),
		also: Object.fromEntries(shown.map(({field, text: value}) => [field, value])),
		query: traits.map(trait => exactQuery(trait.field, trait.text, isOnlySpelling(trait))).join(' '),
		text,
	};
}

/** `host=web2 route=/cart`, for people. */
export function spellValues(values: Readonly<Record<string, string>>): string {
	return Object.entries(values)
		.map(([field, value]) => `${field}=${value}`)
		.join(' ');
}

export function spellTraits(traits: readonly Trait[]): string {
	return traits.map(({field, text}) => `${field}=${text}`).join(' ');
}
