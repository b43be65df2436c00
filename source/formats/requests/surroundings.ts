import {WordTable} from '../word-table.ts';

// What stands before and after a request in a line. These take text with one character for each byte.

/** A place in such a text. */
export type TextRange = {readonly start: number; readonly end: number};

/** What loggers write before a request. After any other word, the line only speaks of one: `retrying GET /cart 503`. */
const leadingWords = new WordTable([
	[
		`http https request requests req response res access web api server incoming inbound completed complete finished
		done handled served processed end from client ip am pm utc gmt`,
		0,
	],
]);

const enclosed = /\[[^\]]*]|\{[^}]*}|\([^)]*\)|"[^"]*"/g;
const word = /(?:^| )([A-Za-z]{2,})(?=[:,]?(?: |$))/g;
const sentence = /(?:^| )[A-Za-z][a-z]* [a-z]+:? /;
// The identity and the user, as the common log format has them.
const account = / [-\w]+ (\S+) (?:\[\d[^\]]{15,30}]|\d\d\/\w{3}\/\S+ \S+) "$/;

const address =
	/(?<![\w.:])(?:::ffff:)?(\d{1,3}(?:\.\d{1,3}){3})(?![\w.])|(?<=[a-zA-Z]:)(\d{1,3}(?:\.\d{1,3}){3})(?![\w.])|(?<![\w.:])((?:[\da-f]{1,4}(?::[\da-f]{1,4}){0,6})?::[\da-f]{1,4}(?::[\da-f]{1,4}){0,6}(?!\w)|(?:[\da-f]{1,4}:){7}[\da-f]{1,4})/;

// Load balancers of AWS write the back end's status after their own.
const balancerStatus = / ([1-5]\d\d) (?:\d{3}|-) \d+ \d+ "$/;
const adjoiningStatus = /(?:^|[ \t|[])([1-5]\d\d)(?:]:?)?[ \t|]+(?:[\d.]+\S{1,3} *\| *\S+ *\| *)?"?$/;
const loneStatus = /(?:^|[ \t|])"?([1-5]\d\d)"?[ \t|]/;

/** Whether the text before a request is only what an access log has there. */
export function isRequestLead(lead: string, isRequestLine: boolean): boolean {
	// A client library logs the requests that it makes, and names the server first.
	if (/:\/\/\S+ "$/.test(lead)) {
		return false;
	}

	if (!/[A-Za-z]{2}/.test(lead)) {
		return true;
	}

	const text = lead.replace(account, ' ').replace(enclosed, '[]');
	const strangers = [...text.matchAll(word)].filter(
		([, name]) => leadingWords.find(Buffer.from(name!), 0, name!.length) < 0,
	);
	return strangers.length === 0 || (isRequestLine && !sentence.test(text));
}

export function userIn(lead: string): string | undefined {
	const user = account.exec(lead)?.[1];
	return user === '-' ? undefined : user;
}

/** The first IP address in the text, without its port. */
export function findAddress(text: string): TextRange | undefined {
	const match = address.exec(text);
	if (match === null) {
		return undefined;
	}

	const end = match.index + match[0].length;
	return {start: end - (match[1] ?? match[2] ?? match[3]!).length, end};
}

/** The status that stands before a request, or 0. Only a whole request line is sure enough for one that stands apart. */
export function statusIn(lead: string, isRequestLine: boolean): number {
	const match =
		balancerStatus.exec(lead) ?? adjoiningStatus.exec(lead) ?? (isRequestLine ? loneStatus.exec(lead) : null);
	return match === null ? 0 : Number(match[1]);
}
