/** Something that keeps an eye on a file or a directory. It trusts only what it sees on the disk, never a hint. */
export type Observer = {
	/** Looks now, and says whether anything had changed. */
	check(): boolean;
};
