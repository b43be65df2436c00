import {z} from 'zod';
import {listOf, name, span} from '../config/values.ts';

export const reportSchema = z.strictObject({name: name.default('report'), every: span(), notify: listOf(name)});
