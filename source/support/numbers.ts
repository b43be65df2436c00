const byteUnits = ['B', 'kB', 'MB', 'GB', 'TB'];

/** `1,204,311`. Written out because `toLocaleString` loads locale data, which slows the start. */
export function formatCount(count: number): string {
	return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 record`, `2,904 records`. */
export function plural(count: number, noun: string): string {
	return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `5.1 kB`. */
export function formatBytes(bytes: number): string {
	const power = Math.min(byteUnits.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
	return `${power === 0 ? bytes : (bytes / 1000 ** power).toFixed(1)} ${byteUnits[power]}`;
}

/** `2.5%`. A share that is not nothing never reads as 0. */
export function formatShare(part: number, whole: number): string {
	const percent = whole === 0 ? 0 : (part / whole) * 100;
	return percent > 0 && percent < 0.1 ? '<0.1%' : `${percent.toFixed(1)}%`;
}

/** Bytes in a size such as `64MB`, `1.5G` or `4096`, counted in powers of 1,024, or undefined when it is none. */
export function parseSize(text: string): number | undefined {
	const match = /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/i.exec(text.trim());
	return match ? Math.round(Number(match[1]) * 1024 ** ' kmg'.indexOf(match[2]?.toLowerCase() ?? ' ')) : undefined;
}

export function clamp(value: number, low: number, high: number): number {
	return Math.max(low, Math.min(high, value));
}
