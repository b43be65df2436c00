// The WebAssembly kernel imports this file too, so it holds only plain numbers.

/** What a key can mean to a record. */
export const TIME = 0;
export const LEVEL = 1;
export const MESSAGE = 2;
export const STACK = 3;
export const METHOD = 4;
export const TARGET = 5;
export const STATUS = 6;
export const CLIENT = 7;
/** A date whose time of day is under another key. */
export const DATE = 8;
/** The zone of a time that states none itself. */
export const ZONE = 9;
/** A key that shows which program wrote the line, and so what the numbers of its levels mean. */
export const PROGRAM = 10;
/** A list of words, one of which may be the level. */
export const TAGS = 11;
export const QUERY = 12;
export const ROLES = 13;

/** A key is its role times this, plus its rank. The lowest rank wins. */
export const RANKS = 128;
export const RANK_BITS = 7;
/** Added to the rank of a level that any level's name beats. */
export const WEAK = 64;
