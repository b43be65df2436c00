import {exactQuery, quote} from '../../query/exact.ts';
import {VALUE_LIMIT} from '../../stats/top-values.ts';

/** A query for a field's value. One that may have been cut is looked for by its start, as text. */
export function termFor(name: string, value: string, isOnlySpelling = true): string {
	const isWhole = Buffer.byteLength(value) < VALUE_LIMIT;
	return isWhole ? exactQuery(name, value, isOnlySpelling) : quote(value.slice(0, VALUE_LIMIT / 4).split('\n', 1)[0]!);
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
