import type {Line} from '../../line.ts';

const pieces = /([A-Za-z_][\w.-]*)=(?:"((?:[^"\\]|\\.)*)"|(\S*))|"((?:[^"\\]|\\.)*)"|(\S+)/g;
const addresses = /^[\da-f]{0,4}[:.][\da-f]{0,4}[:.][\da-f:.]{1,40}(?:, ?[\w:.]+)*$/i;
const requestId = /^(?:[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/;
const taken = new Set(['client', 'method', 'path', 'status']);

/** Makes fields of what follows the size: the referrer, the agent, and whatever the server was told to add. */
export function addTrailingFields(line: Line, text: string): void {
	const quotedNames = ['referrer', 'agent'];
	const others: string[] = [];
	for (const [, key, keyQuoted, keyPlain, quoted, plain] of text.matchAll(pieces)) {
		const value = keyQuoted ?? keyPlain ?? quoted ?? plain!;
		const name = key ?? (quoted === undefined ? undefined : quotedNames.shift()) ?? nameByShape(value);
		if (value === '' || value === '-') {
			continue;
		}

		if (name === undefined) {
			others.push(value);
		} else if (!taken.has(name)) {
			line.addField(name, value);
		}
	}

	if (others.length > 0) {
		line.addField('extra', others.join(' '));
	}
}

export function nameByShape(value: string): string | undefined {
	return addresses.test(value) ? 'forwarded' : requestId.test(value) ? 'request_id' : undefined;
}
