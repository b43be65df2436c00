/** The time between two looks at the files of a busy directory. */
export const FLOOD_PACE = 250;

/** A pause that a flood does not have while it lasts, so a timer of this length never fires between two looks. */
export const FLOOD_LULL = FLOOD_PACE + 50;
