let hashes = new Int32Array(2048);

/**
 * Two hashes for each span, valid until the next call. The first is 0 only for a span that is empty or starts at -1.
 * It takes four bytes a step, since this runs twice for every line of an access log.
 */
export function hashSpans(
	bytes: Buffer,
	starts: ArrayLike<number>,
	ends: ArrayLike<number>,
	count: number,
): Int32Array {
	if (hashes.length < count * 2) {
		hashes = new Int32Array(count * 2);
	}

	const result = hashes;
	const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
	for (let span = 0; span < count; span++) {
		const start = starts[span]!;
		const end = ends[span]!;
		if (start < 0 || end <= start) {
			result[span * 2] = 0;
			continue;
		}

		let first = end - start;
		let second = 0x81_1c_9d_c5 | 0;
		for (let at = start; at < end; at += 4) {
			// The last step overlaps the one before, rather than reading past the end.
			const word = end - start < 4 ? bytes.readIntLE(start, end - start) : view.getInt32(Math.min(at, end - 4), true);
			first = (Math.imul(first ^ (first >>> 15), 0x85_eb_ca_6b) + word) | 0;
			second = Math.imul(second ^ (second >>> 13) ^ word, 0x5b_d1_e9_95);
		}

		result[span * 2] = Math.imul(first ^ (first >>> 15), 0x85_eb_ca_6b) | 1;
		result[span * 2 + 1] = Math.imul(second ^ (second >>> 15), 0x9e_37_79_b1);
	}

	return result;
}
