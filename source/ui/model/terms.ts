import {quote} from '../../query/index.ts';
import {VALUE_LIMIT} from '../../stats/top-values.ts';

/** A query for a field's value. A name that the language cannot spell, or a value that may be cut, is sought as text. */
export function termFor(name: string, value: string): string {
	const isWhole = Buffer.byteLength(value) < VALUE_LIMIT && !value.includes('\n');
	if (isWhole && /^[A-Za-z_@][\w.@-]*$/.test(name)) {
		return `${name}=${quote(value)}`;
	}

	return quote(value.slice(0, VALUE_LIMIT / 4).split('\n', 1)[0]!);
}

/** A query for a request id. It is text where it can be, since each source may keep the id under another name. */
export function termForId(id: string, field: string | undefined): string {
	const endsInCounter = /\D\d{1,6}$/.test(id.replace(/[\da-f-]{16,}$/i, ''));
	if (id.length >= 16 && !endsInCounter) {
		return quote(id.slice(0, VALUE_LIMIT));
	}

	// A short or counted id is also the start of others, and a small number turns up anywhere.
	const isWord = /^\w[\w-]*\w$/.test(id) && !/^\d{1,5}$/.test(id);
	return isWord || field === undefined ? `/\\b${id}\\b/` : termFor(field, id);
}
