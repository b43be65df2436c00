/** Stands in for Ink's wrapping, which leaks, and its sanitizing, which is slow: spans are clean and fitted already. */
export default function unchanged(text: string): string {
	return text;
}
