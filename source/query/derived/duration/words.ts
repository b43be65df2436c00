import {inUnit, parseQuantity, unitNamed} from '../../units.ts';
import {hasOtherMeaning} from './names.ts';
import {parseWrittenSpan} from './shapes.ts';

const SEARCHED_CHARACTERS = 1000;
const CLAUSE_CHARACTERS = 200;

const unit = '(?:[nuµμm]s|(?:nano|micro|milli)?seconds?|[um]?secs?|millis|s|minutes?|mins?|m|hours?|h)';
const amount = String.raw`\d+(?:,\d\d?|(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?)`;
const joint = '(?: ?|(?<=(?:minute|hour)s?)(?:,? and|,) )';
/** `0.12s`, `12 ms`, `1m30s`, `[1,234] ms`, `0:00:01.25` or `PT1.25S`. A rate, as in `5s/it`, is none. */
const span = new RegExp(
	String.raw`(?<![\w.,/+-]|\d:)(?:(${amount})\]? ?(${unit})((?:${joint}${amount} ?${unit}){0,3})|(\d+:\d\d:\d\d\.\d+|PT(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?(?<!T))s?)(?![\w/])`,
	'g',
);

// The sticky patterns look back from a span, or on from its end, and so never search the whole message.

/** Words that say by themselves that the span after them is how long something took. */
const lengthWords =
	/(?<=(?:([a-z\d]+)[ _.-])?\b(took(?: too long)?|lasted|ran for|spent|cost|elapsed(?:[ _]time)?|time[ _](?:taken|spent|elapsed)|duration|latency|runtime|(?:total|execution|processing|response|request|query|run|wall|build) time)(?: is| was| of| about| approximately)?[ :=([~]{0,4})/iy;
const outcomeWords = /\b(?:done|finished|completed?|succeeded|success|failed|fail|ok)(?:[ :,([-]+|,? after )$/i;
const statusOfRequest = /\b(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) \/\S* .*\b\d{3}[ |(-]+(?:in )?$/;
const pastWords =
	/\b(?:[a-z]{2,}[a-df-z]ed|done|ready|ok|complete|success|successful|(?:re)?built|sent|ran|read|wrote|written|found|got|made)\b/i;
/** Words that make `in 5s` a time to come, a deadline or a window of counting. */
const notWorkWords =
	/\b(?:will|would|should|must|retry\w*|retried|again|next|later|due|\w*scheduled?|delayed|deferred|postponed|planned|expected|expir\w+|no|not|never|nothing|unable|timed|timeout|wait\w*|sleep\w*|backoff|too many|limit\w*|exceeded|suppressed|detected|observed|requeued|offset|jitter|skew|lag|delay|repeated|dropped|times|attempts)\b|\bto \w+ in $|n't\b/i;
/** `Restarting failed worker in 5s`, `Lost the leader so shutting down in 5s`. */
const ongoingWork =
	/^\W*(?:re\w+|start|stop|clos|shutt|kill|runn|try|check|poll|exit)ing\b|\b(?!\w*[pr]ing)\w+ing(?: down| up| off)? in $/i;
/** It outweighs a word in a job's name: `Task retry-mail succeeded in 0.1s`. */
const plainOutcome =
	/(?<=(?<!\b(?:not|be|been|never) |n't )\b(?:succeeded|finished|completed|done|startup)(?: successfully)? in \[?)/iy;
const settingAfter =
	/\W{0,2}(?:timeout|limit|ago|left|remaining|interval|delay|backoff|each|per|after|before|until)\b/iy;

const MOST_SPANS = 100;
const plainNumber = /^[\d.]{1,15}$/;

export type Elapsed = {
	readonly milliseconds: number | undefined;
	/** Where it starts in the message. */
	readonly index: number;
	/** The milliseconds in its unit, where it is one plain number. */
	readonly factor: number | undefined;
};

/**
 * The span of time that says how long the work took, as in `succeeded in 0.12s` but not `retrying in 5s`. Answers are
 * cached, so the rules see no digit's value, and may look no further past a span than source/kernel/wasm/time-spans.ts does.
 */
export function elapsedIn(message: string): Elapsed | undefined {
	const lineEnd = message.indexOf('\n');
	const text = message.slice(0, lineEnd < 0 ? SEARCHED_CHARACTERS : Math.min(lineEnd, SEARCHED_CHARACTERS));
	span.lastIndex = 0;
	for (let count = 0, found = span.exec(text); found && count < MOST_SPANS; count++, found = span.exec(text)) {
		if (meansElapsed(text.replace(/\d/g, '9'), found.index, span.lastIndex)) {
			const [, number = '', unitName, moreParts] = found;
			const factor = plainNumber.test(number) && moreParts === '' ? unitNamed(unitName!).value : undefined;
			return {milliseconds: millisecondsOf(found), index: found.index, factor};
		}
	}

	return undefined;
}

function millisecondsOf([written, number, unitName, moreParts, wholeSpan]: RegExpExecArray): number | undefined {
	if (number === undefined) {
		return parseWrittenSpan(wholeSpan!);
	}

	if (moreParts !== '') {
		return parseQuantity(written.replace(/(?:,? and|,) /g, ' '))?.value;
	}

	// `1,234 ms` has a thousands separator, but `1,234 s` is likelier to have a decimal comma.
	const factor = unitNamed(unitName!).value;
	const hasDecimalComma = (factor > 1 && !number.includes('.')) || /,\d\d?$/.test(number);
	return inUnit(Number(number.replaceAll(',', hasDecimalComma ? '.' : '')), factor);
}

function meansElapsed(text: string, start: number, end: number): boolean {
	if (matchAt(settingAfter, text, end)) {
		return false;
	}

	if (matchAt(plainOutcome, text, start)) {
		return true;
	}

	const label = matchAt(lengthWords, text, start);
	if (label) {
		return !isSetting(label[1], label[2]!);
	}

	const before = text.slice(Math.max(0, start - CLAUSE_CHARACTERS), start);
	const written = text.slice(start, end);
	const after = text.slice(end);
	if (/^ elapsed\b/.test(after) || statusOfRequest.test(before)) {
		return true;
	}

	// A time of day has the same shape, so it counts only after a word such as `took` or `in`.
	const isAfterIn = /\bin \[?$/.test(before);
	if (!isAfterIn && written.includes(':')) {
		return false;
	}

	const clause = lastClause(before);
	if (notWorkWords.test(clause)) {
		return false;
	}

	if (outcomeWords.test(before)) {
		return true;
	}

	// Settings and delays are round numbers, and never fractions of a millisecond.
	const isInBrackets = before.endsWith('(') && after.startsWith(')');
	const endsMessage = /^\W{0,8}(?:DONE|FAIL)?$/.test(after);
	if (/\.\d+ ?[muµμ]s$/.test(written) && (isAfterIn || isInBrackets || endsMessage)) {
		return !hasOtherMeaning(/([a-z\d]+)\W*$/.exec(before.toLowerCase())?.[1] ?? '');
	}

	const isMeasuredAside = isInBrackets
		? /\.|ms$/.test(written)
		: /(?:\bafter|:) $/.test(before) && written.includes('.');
	return (isAfterIn || isMeasuredAside) && tellsOfFinishedWork(clause);
}

/** `max latency 5s`, `lease duration: 15s`. What `took` or `lasted` is always work. */
function isSetting(wordBefore: string | undefined, label: string): boolean {
	return (
		wordBefore !== undefined && hasOtherMeaning(wordBefore.toLowerCase()) && !/^(?:took|lasted|spent)/i.test(label)
	);
}

function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
	pattern.lastIndex = index;
	return pattern.exec(text);
}

/** A list of counts belongs to the clause before it: `Copied 3 files, 2 MB in 2s`. */
function lastClause(text: string): string {
	return text.split(/[.;!] |, (?!\d)| - | and /).at(-1)!;
}

function tellsOfFinishedWork(clause: string): boolean {
	if (/\b(?:finished|done|completed)\b/i.test(clause)) {
		return true;
	}

	// `5 failed logins in 60s` counts events. `failed in 0.3s` is an outcome.
	const words = clause.replace(/\bfailed (?!in $)/i, '');
	return pastWords.test(words) && !ongoingWork.test(clause);
}
