// How a row's fields can be read without a parse: see `Rows.layout`. The WebAssembly kernel imports this file too.

export const NO_LAYOUT = 0;
export const JSON_LAYOUT = 1;
export const LOGFMT_LAYOUT = 2;
export const ACCESS_LAYOUT = 3;
/**
 * Its fields all stand before the message, which runs to the end of the line. The numbers from here on are all such
 * layouts: they keep apart the headers that look alike but were read in different ways.
 */
export const HEADER_LAYOUT = 4;
