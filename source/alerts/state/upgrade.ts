import {redact} from '../../support/secrets.ts';
import type {SavedAlerting} from '../alerting.ts';
import type {SavedRule} from '../rule.ts';
import type {SavedNewTemplate} from '../rules/new-template.ts';
import type {SavedSilence} from '../rules/silence.ts';
import type {SavedThreshold} from '../rules/threshold.ts';
import type {StoredState} from './file.ts';
import type {SavedPositions} from './positions.ts';

/** One snapshot, so that each record is either counted in it or lies after its positions. */
export type State = SavedAlerting & SavedPositions & {readonly sources?: readonly string[]};

type StateOfVersion1 = Omit<State, 'absent'>;
type Restore = (value: string) => string | undefined;

/** A state of any version in today's shape. */
export function upgradeState({version, state}: StoredState): State {
	const atLeastVersion2 = version === 1 ? fromVersion1(state as StateOfVersion1) : (state as State);
	return version <= 2 ? fromVersion2(atLeastVersion2) : atLeastVersion2;
}

/** The `down` and `value` rules read their own older shapes. */
function fromVersion2(old: State): State {
	const rules = Object.entries(old.rules).map(([key, rule]) => [key, {...rule, skipsWordDurations: true}]);
	return {...old, rules: Object.fromEntries(rules)};
}

function fromVersion1(old: StateOfVersion1): State {
	// Version 1 stored `***` for a secret in a key. A source's name can be restored from the positions, and nothing else can.
	const sources = Object.keys(old.positions);
	const restore: Restore = value => (value.includes('***') ? sources.find(name => redact(name) === value) : value);
	const rules = Object.entries(old.rules).map(([key, rule]) => [key, upgradeRule(rule, restore)]);
	return {...old, absent: {}, rules: Object.fromEntries(rules)};
}

function upgradeRule({incidents, cooldowns, detector}: SavedRule, restore: Restore): SavedRule {
	const keyed = <Data>(entries: readonly (readonly [string, Data])[]): [string, Data][] =>
		entries.map(([value, data]) => [restore(value) ?? value, data]);
	const common = {
		incidents: incidents.map(incident => ({...incident, value: restore(incident.value) ?? incident.value})),
		cooldowns: keyed(cooldowns),
	};

	if (Array.isArray(detector)) {
		// No record ever has a redacted value, so it would stay silent for ever. The real one is followed from its next record.
		const isReal = (value: string): boolean => !value.includes('***');
		return {
			incidents: incidents.filter(({value}) => isReal(value)),
			cooldowns: common.cooldowns,
			detector: keyed(detector as SavedSilence).filter(([value]) => isReal(value)),
		};
	}

	const saved = detector as SavedNewTemplate | SavedThreshold;
	if ('templates' in saved) {
		const messages = saved.templates.filter(template => template.startsWith('m'));
		const inherited = messages.map(template => [template.slice(1), null] as const);
		return {...common, detector: {...saved, inherited, upgraded: true} satisfies SavedNewTemplate};
	}

	return {...common, detector: {...saved, series: keyed(saved.series), upgraded: true} satisfies SavedThreshold};
}
