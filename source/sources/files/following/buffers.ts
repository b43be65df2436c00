const LARGE_SIZE = 256 * 1024;
const SMALL_SIZE = 8 * 1024;
const MOST_LARGE = 16;
const free: Buffer[] = [];
let large = 0;

/**
 * A buffer for one read. In a merge every file keeps one until its turn comes, so nobody waits here: once the large
 * ones are out, the rest are small.
 */
export function takeBuffer(wanted: number): Buffer {
	if (free.length > 0) {
		return free.pop()!;
	}

	if (large < MOST_LARGE && (wanted > SMALL_SIZE || large === 0)) {
		large++;
		return Buffer.allocUnsafeSlow(LARGE_SIZE);
	}

	return Buffer.allocUnsafeSlow(Math.min(wanted, SMALL_SIZE));
}

export function returnBuffer(buffer: Buffer): void {
	if (buffer.length === LARGE_SIZE) {
		free.push(buffer);
	}
}
