/** How many lines of other writers may stand between two lines of one record. */
export const LONGEST_GAP = 32;

/** How many lines of any sort can stand between the lines of a stack, as those of a long exception message do. */
export const LOOSE_LINES = 8;

/** The longest pause between two lines of a record that only their headers tie together. */
export const LONGEST_PAUSE_MS = 2000;
