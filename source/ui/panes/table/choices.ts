import type {SurveyedField} from '../../../query/survey.ts';
import {parseColumn} from '../../../stats/aggregates/columns.ts';
import type {PickerItem} from '../../model/picker.ts';
import {describeColumn} from './columns.ts';

export const DEFAULT_GROUPING = '(default)';
const EXAMPLES = 4;
const plainColumns = ['count', 'share', 'rate', 'errors', 'error_share', 'first', 'last'];
const figuresOfNumbers = ['p50', 'p95', 'p99', 'avg', 'sum', 'min', 'max'];

/** The fields that rows can go by, with examples. */
export function fieldChoices(fields: readonly SurveyedField[]): PickerItem[] {
	const items = fields.filter(({name}) => name !== '@duration');
	return [
		{value: DEFAULT_GROUPING, note: '@route for requests, and @template for the rest'},
		...items.map(({name, values}) => ({value: name, note: values.slice(0, EXAMPLES).join(', ')})),
	];
}

/** The columns that make sense for these fields. */
export function columnChoices(fields: readonly SurveyedField[]): PickerItem[] {
	const numeric = fields.filter(({isNumeric}) => isNumeric);
	const texts = [
		...plainColumns,
		...numeric.flatMap(({name}) => figuresOfNumbers.map(figure => `${figure}(${name})`)),
		...fields.map(({name}) => `distinct(${name})`),
	];
	return texts.map(columnChoice);
}

export function columnChoice(text: string): PickerItem {
	return {value: text, note: describeColumn(parseColumn(text))};
}
