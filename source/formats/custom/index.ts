import type {Format} from '../format.ts';
import {type Groups, takeGroups} from '../groups.ts';

import type {CustomFormat} from '../types.ts';
import {apacheTemplate} from './apache.ts';
import {nginxTemplate} from './nginx.ts';
import {compileRegex} from './regex.ts';
import {matchTemplate} from './template.ts';

const compiled = new WeakMap<CustomFormat, (text: string) => Groups | undefined>();

/** A format from the configuration. Throws an error that says what is wrong with it. */
export function customFormat(name: string, definition: CustomFormat): Format {
	const match = compiled.get(definition) ?? compile(definition);
	compiled.set(definition, match);
	return {
		name,
		dated: true,
		fields: [],
		samples: [],
		read(line, start) {
			const groups = match(line.slice(line.start, line.end));
			if (groups !== undefined) {
				takeGroups(line, groups, start);
			}

			return groups !== undefined;
		},
	};
}

function compile({regex, apache, nginx}: CustomFormat): (text: string) => Groups | undefined {
	if ([regex, apache, nginx].filter(value => value !== undefined).length !== 1) {
		throw new Error('needs exactly one of regex, apache and nginx');
	}

	if (regex !== undefined) {
		return compileRegex(regex);
	}

	const template = apache === undefined ? nginxTemplate(nginx!) : apacheTemplate(apache);
	return text => matchTemplate(template, text);
}
