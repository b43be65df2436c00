import {headerField} from './apache.ts';
import {type Template, templateOf} from './template.ts';

const variables: Readonly<Record<string, string>> = {
	remote_addr: 'client',
	remote_user: 'user',
	time_local: 'time',
	time_iso8601: 'time',
	msec: 'time',
	request_method: 'method',
	request_uri: 'path',
	uri: 'path',
	args: 'query',
	query_string: 'query',
	server_protocol: 'protocol',
	body_bytes_sent: 'bytes',
	bytes_sent: 'bytes',
};

/** An nginx log_format, as the whole directive, as its quoted strings, or bare. */
export function nginxTemplate(pasted: string): Template {
	const text = pasted.trim().replace(/^log_format\s+\S+\s+(?:escape=\w+\s+)?/, '');
	const string = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/gs;
	// Bare, a format can consist of quoted fields too. Only the directive, or single quotes, show nginx's own quoting.
	const quoted = /^\s*;?$/.test(text.replace(string, '')) && (text !== pasted.trim() || /^'|;$/.test(text));
	const format = quoted ? [...text.matchAll(string)].map(match => match[1] ?? match[2]).join('') : text;
	const plain = format.replace(/\\(["'\\t])/g, (_, escaped: string) => (escaped === 't' ? '\t' : escaped));
	const pieces = [...plain.matchAll(/\$(?:\{(\w+)}|(\w+))|[^$]+|\$/g)];
	return templateOf(
		pieces.map(([whole, braced, name = braced]) => (name === undefined ? whole : {name: fieldOf(name)})),
	);
}

function fieldOf(variable: string): string {
	return Object.hasOwn(variables, variable)
		? variables[variable]!
		: variable.startsWith('http_')
			? headerField(variable.slice(5))
			: variable;
}
