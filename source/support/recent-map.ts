/** A map that holds only so many entries. It forgets the one that was set longest ago. */
export class RecentMap<Key, Value> extends Map<Key, Value> {
	readonly #most: number;

	constructor(most: number) {
		super();
		this.#most = most;
	}

	override set(key: Key, value: Value): this {
		this.delete(key);
		super.set(key, value);
		if (this.size > this.#most) {
			this.delete(this.keys().next().value!);
		}

		return this;
	}
}
