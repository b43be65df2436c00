import {z} from 'zod';
import {listOf, name, query} from '../../config/values.ts';

export const ruleSchema = z.looseObject({name, when: query, notify: listOf(name)});
