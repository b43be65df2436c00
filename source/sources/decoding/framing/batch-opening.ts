// Tells from a text's first bytes whether it is a batch of records.

/** By an object's first key, the key of its entries. */
const entryKeys = new Map([
	// Azure Monitor, and CloudTrail
	['records', 'records'],
	['Records', 'Records'],
	// OpenTelemetry's file exporter may write all its signals to one file.
	['resourceLogs', 'resourceLogs'],
	['resourceSpans', 'resourceLogs'],
	['resourceMetrics', 'resourceLogs'],
	['logEvents', 'logEvents'],
]);
/** What APIs call a page of results. A logger may use these too, so the entries have to show a time. */
const vagueKeys = /^(?:events|entries|logs|value|items|data|results)$/i;
const START = String.raw`^(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*`;
/** Keys beside the entries that are about the page, and no part of the log. */
export const pagingKey = /token|link|next|count|total|searched|metadata|^meta$|^@odata/i;
const PAGING = String.raw`(?:"(?:@odata\.\w+|[Cc]ount|[Tt]otal\w*|[Nn]ext\w*)"\s*:\s*(?:"[^"]*"|\w+)\s*,\s*)*`;
const opening = new RegExp(String.raw`${START}${PAGING}"(\w+)"\s*:\s*\[\s*((?:\{.|]).*)`, 's');
const partOfOpening = new RegExp(
	String.raw`${START}${PAGING}(?:"[\w@.]*(?:"\s*(?::\s*(?:\[\s*\{?|"[^"\n]*"?|\w+)?)?)?)?$`,
);
const cloudWatchSubscription = new RegExp(String.raw`${START}"messageType"\s*:\s*"(?:DATA|CONTROL)_MESSAGE"`);
const compactOpening = /^(?:\xef\xbb\xbf)?\{"\w+":(?:\[\{"|"\w)/;
const timeKey = /"[\w@.]*(?:[tT]ime|[dD]ate|\bts\b)\w*"\s*:/;

/** The key of the entries, if the text starts as an object that is a batch of records. Undefined while it may yet. */
export function batchKeyOf(text: string, canWait: boolean): string | false | undefined {
	if (cloudWatchSubscription.test(text)) {
		return 'logEvents';
	}

	const [, key, entries = ''] = opening.exec(text) ?? [];
	if (key === undefined) {
		return canWait && partOfOpening.test(text) ? undefined : false;
	}

	if (!vagueKeys.test(key)) {
		return entryKeys.get(key) ?? false;
	}

	const [firstEntries = ''] = entries.split(']', 1);
	if (timeKey.test(firstEntries)) {
		return key;
	}

	return canWait && !entries.includes(']') ? undefined : false;
}

/** Whether a batch that starts so is written with no spaces and line breaks, as programs write it. */
export function isCompact(text: string): boolean {
	return compactOpening.test(text);
}
