/** Tells when a computation's inputs have changed, by identity, as React does with a hook's dependencies. */
export class Inputs {
	#last: readonly unknown[] | undefined;

	differ(inputs: readonly unknown[]): boolean {
		const last = this.#last;
		return last?.length !== inputs.length || inputs.some((input, index) => !Object.is(input, last[index]));
	}

	/** As `differ`, and remembers them for the next call. */
	changed(inputs: readonly unknown[]): boolean {
		const differ = this.differ(inputs);
		this.#last = inputs;
		return differ;
	}
}
