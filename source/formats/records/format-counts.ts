/** Counts the records that each format has read. The map is touched only when the format changes. */
export class FormatCounts {
	readonly counts = new Map<string, number>();
	#format = '';
	#records = 0;

	add(format: string): void {
		if (format !== this.#format) {
			this.flush();
			this.#format = format;
		}

		this.#records++;
	}

	/** Adds records of the last format, or takes some back. */
	addMore(records: number): void {
		this.#records = Math.max(0, this.#records + records);
	}

	flush(): void {
		if (this.#records > 0) {
			this.counts.set(this.#format, (this.counts.get(this.#format) ?? 0) + this.#records);
			this.#records = 0;
		}
	}
}
