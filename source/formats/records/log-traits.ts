/** What the first bytes of a source say about how its lines form records. */
export type LogTraits = {
	/** It is a log of paragraphs, which may be of any length. In any other log they are short. */
	readonly hasLongParagraphs: boolean;
	/** Several processes write to it, although its format alone does not say so. */
	readonly isShared: boolean;
};

const paragraphSign = /# User@Host: |# Query_time: |started with:\r?\n|Start-Date: |Log started: /;
const postgresLine = /\[\d{1,10}[\]-][^\n]{0,160}?(?:LOG|ERROR|FATAL): {2}/;

export function traitsOf(sample: Uint8Array = new Uint8Array()): LogTraits {
	const text = Buffer.from(sample.buffer, sample.byteOffset, sample.length).toString('latin1');
	return {hasLongParagraphs: paragraphSign.test(text), isShared: postgresLine.test(text)};
}

/** Whether a line with a header of this format is one of a log which many processes write to at once. */
export function isSharedLine(format: string, traits: LogTraits): boolean {
	return format === 'syslog' || format === 'logcat' || traits.isShared;
}
