/** Pairs of a bucket and its count. Plain JSON, which the state file of `watch` also stores. */
export type SavedHistogram = readonly number[];

// A bucket is a float32 rounded to 7 bits of fraction, so it spans at most 0.8% and takes no logarithm to find.
const DROPPED_BITS = 16;
const HALF = 1 << (DROPPED_BITS - 1);
const LARGEST = 0x7f_7f;
const BUCKETS_PER_DOUBLING = 128;
/** Up to this many values are kept as a list, which is smaller than a count for each bucket between them. */
const MOST_LISTED = 256;

export const NO_BUCKET = LARGEST + 1;

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);
const roundestValues = new Map<number, number>();
const noCounts = new Uint32Array(0);
let floats = new Float32Array(0);

/** Counts numbers in buckets that grow with their size, for percentiles within 1%. It merges and subtracts exactly. */
export class Histogram {
	count = 0;
	/** The bucket of each value, while there are few. */
	#listed: number[] | undefined = [];
	/** After that, the counts of the buckets from `#first` on. */
	#counts = noCounts;
	#first = 0;
	/** And those of zero and the negative buckets, which lie far from the rest. */
	#others: Map<number, number> | undefined;

	/** About how much memory it takes. */
	get bytes(): number {
		return 100 + (this.#listed?.length ?? 0) * 8 + this.#counts.byteLength + (this.#others?.size ?? 0) * 40;
	}

	/** A negative weight takes a value back. */
	add(value: number, weight: number): void {
		this.addToBucket(bucketOf(value), weight);
	}

	addToBucket(bucket: number, weight: number): void {
		const index = bucket - this.#first;
		if (index >= 0 && index < this.#counts.length) {
			this.count += weight;
			this.#counts[index]! += weight;
		} else {
			this.#addElsewhere(bucket, weight);
		}
	}

	/** The smallest value that at least this share of all values do not exceed. NaN when there are none. */
	quantile(share: number): number {
		let left = rankOf(share, this.count);
		if (this.#listed) {
			return this.count > 0 ? roundestValueIn(Int16Array.from(this.#listed).sort()[left - 1]!) : Number.NaN;
		}

		for (const [bucket, count] of this.#sortedOthers()) {
			left -= count;
			if (left <= 0) {
				return roundestValueIn(bucket);
			}
		}

		const counts = this.#counts;
		for (let index = 0; index < counts.length; index++) {
			left -= counts[index]!;
			if (left <= 0) {
				return roundestValueIn(this.#first + index);
			}
		}

		return Number.NaN;
	}

	/** The buckets come in rising order. */
	save(): SavedHistogram {
		const pairs = pairsOf(Int16Array.from(this.#listed ?? []).sort());
		for (const [bucket, count] of this.#sortedOthers()) {
			pairs.push(bucket, count);
		}

		const counts = this.#counts;
		for (let index = 0; index < counts.length; index++) {
			if (counts[index] !== 0) {
				pairs.push(this.#first + index, counts[index]!);
			}
		}

		return pairs;
	}

	merge(saved: SavedHistogram): void {
		for (let index = 0; index < saved.length; index += 2) {
			this.addToBucket(saved[index]!, saved[index + 1]!);
		}
	}

	#sortedOthers(): [bucket: number, count: number][] {
		return this.#others ? [...this.#others].sort((a, b) => a[0] - b[0]) : [];
	}

	#addElsewhere(bucket: number, weight: number): void {
		const listed = this.#listed;
		if (listed && listed.length + weight <= MOST_LISTED) {
			changeList(listed, bucket, weight);
			this.count = listed.length;
			return;
		}

		this.count += weight;
		this.#listed = undefined;
		for (const earlier of listed ?? []) {
			this.#count(earlier, 1);
		}

		this.#count(bucket, weight);
	}

	#count(bucket: number, weight: number): void {
		if (bucket <= 0) {
			this.#others ??= new Map();
			this.#others.set(bucket, (this.#others.get(bucket) ?? 0) + weight);
			return;
		}

		if (bucket < this.#first || bucket >= this.#first + this.#counts.length) {
			this.#reach(bucket);
		}

		this.#counts[bucket - this.#first]! += weight;
	}

	#reach(bucket: number): void {
		const old = this.#counts;
		const oldFirst = old.length === 0 ? bucket : this.#first;
		const first = Math.max(1, Math.min(oldFirst, bucket - BUCKETS_PER_DOUBLING));
		this.#counts = new Uint32Array(Math.max(oldFirst + old.length, bucket + BUCKETS_PER_DOUBLING) - first);
		this.#counts.set(old, oldFirst - first);
		this.#first = first;
	}
}

/** The place of a quantile among so many values, counted from 1. */
export function rankOf(share: number, count: number): number {
	// The small amount keeps 0.07 * 100 from rounding up to 8.
	return Math.max(1, Math.ceil(share * count - 1e-9));
}

/** Each bucket of a sorted list, followed by how often it is there. */
export function pairsOf(buckets: Int16Array): number[] {
	const pairs: number[] = [];
	for (let index = 0; index < buckets.length; index++) {
		if (index > 0 && buckets[index] === buckets[index - 1]) {
			pairs[pairs.length - 1]!++;
		} else {
			pairs.push(buckets[index]!, 1);
		}
	}

	return pairs;
}

/** Buckets rise with their values. That of zero is 0, and all fit in 16 bits. */
export function bucketOf(value: number): number {
	float[0] = value;
	return bucketOfBits(bits[0]!);
}

/** The bucket of each number, or `NO_BUCKET` where it is not finite. Valid until the next call. */
export function bucketsOf(numbers: Float64Array, count: number): Int32Array {
	floats = floats.length < count ? new Float32Array(count * 2) : floats;
	floats.set(numbers.subarray(0, count));
	const buckets = new Int32Array(floats.buffer);
	for (let row = 0; row < count; row++) {
		buckets[row] = Number.isFinite(numbers[row]) ? bucketOfBits(buckets[row]!) : NO_BUCKET;
	}

	return buckets;
}

function bucketOfBits(word: number): number {
	const size = Math.min(LARGEST, ((word & 0x7f_ff_ff_ff) + HALF) >>> DROPPED_BITS);
	return word < 0 ? 0 - size : size;
}

/** The value in the bucket that has the fewest digits, so that 300 comes back as 300 and not as 300.5. */
export function roundestValueIn(bucket: number): number {
	if (!roundestValues.has(bucket)) {
		roundestValues.set(bucket, findRoundest(bucket));
	}

	return roundestValues.get(bucket)!;
}

function findRoundest(bucket: number): number {
	bits[0] = Math.abs(bucket) << DROPPED_BITS;
	const middle = float[0]! * Math.sign(bucket);
	for (let digits = 1; digits < 5; digits++) {
		const value = Number(middle.toPrecision(digits));
		if (bucketOf(value) === bucket) {
			return value;
		}
	}

	return middle;
}

function changeList(listed: number[], bucket: number, weight: number): void {
	for (let added = 0; added < weight; added++) {
		listed.push(bucket);
	}

	for (let removed = 0; removed > weight && listed.includes(bucket); removed--) {
		listed.splice(listed.lastIndexOf(bucket), 1);
	}
}
