// What the kernel asks of source/formats/skim/host.ts. The meaning of keys, levels and times is defined only there;
// the kernel remembers the answers.

/** Fills in a new `KeySlot` for the key at this range, inside the object whose name is `parent`. */
@external("host", "describeKey")
export declare function describeKey(slot: i32, parent: i32, start: i32, end: i32): void;

/** NaN where the value is no time, and Infinity where it depends on other keys. */
@external("host", "readTime")
export declare function readTime(start: i32, end: i32): f64;

/** NaN unless the whole range is a time. */
@external("host", "readWholeTime")
export declare function readWholeTime(start: i32, end: i32): f64;

/** `programKey` is -1 where the line has no key of that role. */
@external("host", "readLevel")
export declare function readLevel(name: i32, programKey: i32, start: i32, end: i32): i32;

@external("host", "readTags")
export declare function readTags(start: i32, end: i32): i32;

/** The name that an unnamed value of an access line gets by its shape. */
@external("host", "nameByShape")
export declare function nameByShape(start: i32, end: i32): i32;

/**
 * Writes the fields of the row's header to `fields`, and returns their count, `SHAPE_UNUSABLE` or `SHAPE_UNDECIDED`. The
 * range is that of its first line, out of any JSON envelope.
 */
@external("host", "learnShape")
export declare function learnShape(row: i32, start: i32, end: i32, fields: i32): i32;

/** Fills in the `Layout` of this number. False where its lines are left to the host. */
@external("host", "describeColumns")
export declare function describeColumns(number: i32, layout: i32): bool;

/** Whether the host reads the text in the format that has this layout. */
@external("host", "readsInColumns")
export declare function readsInColumns(number: i32, start: i32, end: i32): bool;

@external("host", "readCellLevel")
export declare function readCellLevel(start: i32, end: i32): i32;

/** Writes the duration that the current cells give, if any, and returns where it ends. */
@external("host", "writeDuration")
export declare function writeDuration(number: i32, cellCount: i32, time: f64, to: i32): i32;

/** Fills in a `Head` for the text, and returns its length, or -1. Without `mayBeText`, only a prefix is of use. */
@external("host", "learnHead")
export declare function learnHead(start: i32, end: i32, mayBeText: bool, head: i32): i32;

/** Fills in a `Reading` of the text. False where its head does not tell how it is read. */
@external("host", "readHead")
export declare function readHead(head: i32, start: i32, end: i32, headEnd: i32, reading: i32): bool;

/** Gives the line what its message says, if that is a known one. Returns `NOT_CHECKED`, `CHECKED` or `CHECKED_FOR_ALIKE`. */
@external("host", "checkMessage")
export declare function checkMessage(line: i32, program: i32, start: i32, end: i32): i32;

/** The client that this message of JSON or logfmt names: its offset above 16 bits of its length, or 0. */
@external("host", "findRefusedClient")
export declare function findRefusedClient(start: i32, end: i32): i32;

@external("host", "tellsOfRefusal")
export declare function tellsOfRefusal(start: i32, end: i32): bool;

/** False where the message is sure to be no line of a stack. */
@external("host", "mayHoldStackLine")
export declare function mayHoldStackLine(start: i32, end: i32): bool;
