/** Something that watches a file or a directory. It trusts only what it sees on the disk, never a hint. */
export type Observer = {
	/** Checks now, and says whether anything had changed. */
	check(): boolean;
};
