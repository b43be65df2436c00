import {oneKindOf} from '../../support/schema/values.ts';
import {count} from './count.ts';
import {down} from './down.ts';
import {newTemplate} from './new-template.ts';
import {rise} from './rise.ts';
import {share} from './share.ts';
import {silence} from './silence.ts';
import {value} from './value/index.ts';

const kinds = [count, share, rise, newTemplate, silence, value, down];

/** A rule that has none of the other kinds' keys is a count. */
export const ruleSchema = oneKindOf(Object.fromEntries(kinds.map(({kind, schema}) => [kind, schema])), count.kind);
