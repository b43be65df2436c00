/** Numbers from 0 up to 1. */
export type Random = () => number;

/** The same seed always gives the same numbers. This is sfc32, whose state is wide enough that ids do not repeat. */
export function createRandom(seed: string): Random {
	let [a, b, c, counter] = [0x9e3779b9, 0x243f6a88, 0xb7e15162, 1];
	const next = (): number => {
		const result = (a + b + counter++) | 0;
		a = b ^ (b >>> 9);
		b = (c + (c << 3)) | 0;
		c = (((c << 21) | (c >>> 11)) + result) | 0;
		return (result >>> 0) / 2 ** 32;
	};

	for (const character of seed + '\0'.repeat(12)) {
		a ^= character.codePointAt(0)!;
		next();
	}

	return next;
}

/** A whole number from 0 below `limit`. */
export function below(random: Random, limit: number): number {
	return Math.floor(random() * limit);
}

/** As `below`, but by Zipf's law, as visitors and pages are: a few very often, and a long tail. */
export function skewed(random: Random, limit: number): number {
	return Math.floor(Math.exp(random() * Math.log(limit + 1))) - 1;
}

/** Picks among the keys of `weights`, each made ready by `prepare`. */
export function weighted<Choice>(
	weights: Readonly<Record<string, number>>,
	prepare: (key: string) => Choice,
): (random: Random) => Choice {
	const choices = Object.keys(weights).map(key => prepare(key));
	let total = 0;
	const bounds = Object.values(weights).map(weight => (total += weight));
	return random => {
		const point = random() * total;
		let index = 0;
		while (bounds[index]! <= point) {
			index++;
		}

		return choices[index]!;
	};
}
