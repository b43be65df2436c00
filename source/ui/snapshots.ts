/** Holds the latest snapshot of the screen for React's `useSyncExternalStore`. */
export class SnapshotStore<Snapshot> {
	#current: Snapshot;
	readonly #listeners = new Set<() => void>();

	constructor(first: Snapshot) {
		this.#current = first;
	}

	get current(): Snapshot {
		return this.#current;
	}

	readonly subscribe = (listener: () => void): (() => void) => {
		this.#listeners.add(listener);
		return () => this.#listeners.delete(listener);
	};

	/** Every part that equals the same part of the last snapshot keeps its identity, so its component does not render. */
	publish(next: Snapshot): void {
		const shared = shareEqualParts(this.#current, next);
		if (shared !== this.#current) {
			this.#current = shared;
			for (const listener of this.#listeners) {
				listener();
			}
		}
	}
}

// Below a pane's own fields, a part that differs is taken as it is. Rows that have only moved then keep their identity.
const SHARED_DEPTH = 4;

function shareEqualParts<Value>(previous: Value, next: Value, depth = 0): Value {
	if (depth === SHARED_DEPTH || !isPlainObject(previous) || !isPlainObject(next)) {
		return isEqual(previous, next) ? previous : next;
	}

	const shared: Record<string, unknown> = {};
	let isSame = Object.keys(previous).length === Object.keys(next).length;
	for (const name in next) {
		shared[name] = shareEqualParts(previous[name], next[name], depth + 1);
		isSame &&= name in previous && Object.is(shared[name], previous[name]);
	}

	return isSame ? previous : (shared as Value);
}

/** Arrays and plain objects compare by content, and all else by identity. */
function isEqual(a: unknown, b: unknown): boolean {
	if (Object.is(a, b)) {
		return true;
	}

	if (Array.isArray(a) && Array.isArray(b)) {
		return a.length === b.length && a.every((item, index) => isEqual(item, b[index]));
	}

	if (isPlainObject(a) && isPlainObject(b)) {
		const names = Object.keys(a);
		return names.length === Object.keys(b).length && names.every(name => name in b && isEqual(a[name], b[name]));
	}

	return false;
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
	return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}
