// The kernel's memory, as both sides see it. source/kernel/wasm imports this file too, so it holds only plain numbers.
// A region takes no real memory until it is written.

/** The input lies at address 0, so that an offset into the scanned bytes is also their address. */
export const INPUT_SIZE = 2 * 1024 * 1024;
/** Room to read whole vectors past the end of a region. */
export const SLACK = 256;

/** The lines that stood in JSON envelopes, with their escapes undone. */
export const PEELED = INPUT_SIZE + SLACK;
export const PEELED_END = PEELED + INPUT_SIZE * 2;

/** A bit for each byte of the input and of `PEELED`: see wasm/marks.ts. */
export const MARKS = PEELED_END + SLACK;

/** What is known of each line. See `IndexedLine` in source/kernel/wasm/lines.ts, whose words the `LINE_` numbers count. */
export const MOST_ROWS = 32 * 1024;
export const LINE_SIZE = 96;
export const LINES = MARKS + MARKS / 8 + SLACK;
export const LINE_LEVEL = 4;
export const LINE_FLAGS = 5;
export const LINE_STATUS = 6;
export const LINE_MESSAGE_START = 7;
export const LINE_MESSAGE_END = 8;
export const LINE_CLIENT_START = 9;
export const LINE_CLIENT_END = 10;
export const LINE_FIELDS = 13;
export const LINE_FIELDS_END = 14;
export const LINE_MESSAGE_KIND = 15;
export const LINE_TEXT_START = 16;
export const LINE_TEXT_END = 17;
export const LINE_METHOD_START = 18;
export const LINE_METHOD_END = 19;
/** Its layout, the length of its header, and the number of its message's pattern: one, one and two bytes. */
export const LINE_LAYOUT = 22;

/** What a line's text span holds: the message as it stands, or with escapes. */
export const PLAIN_MESSAGE = 0;
export const ESCAPED_MESSAGE = 1;
/** The text is a request's target, and the message is method, target and status. */
export const REQUEST_MESSAGE = 2;
/** Added to that where Caddy's words follow. */
export const ROUTINE_MESSAGE = 4;
/** The message is the fields written out. */
export const NO_MESSAGE = 8;

/** Each field of each line, as four words: its name's number and flags, its ranked key, its start and its end. */
export const MOST_FIELDS = 256 * 1024;
export const FIELD_SIZE = 16;
export const FIELDS = LINES + MOST_ROWS * LINE_SIZE;
export const NAME_BITS = 0xff_ff;
export const ESCAPED_VALUE = 0x1_00_00;
export const QUOTED_VALUE = 0x2_00_00;
/** The value is not in one piece, and is left to `Reader.parse`. */
export const SCATTERED_VALUE = 0x4_00_00;

/**
 * The columns of `Rows`, as a scan has found them or as they are to be indexed. Each has room for 4 bytes a row, and
 * the times take two. At a distance of a power of two, they would all compete for the same lines of the cache.
 */
export const ROW_COLUMN_SIZE = MOST_ROWS * 4 + 192;
export const ROW_START = FIELDS + MOST_FIELDS * FIELD_SIZE;
export const ROW_END = ROW_START + ROW_COLUMN_SIZE;
export const ROW_LAYOUT = ROW_END + ROW_COLUMN_SIZE;
export const ROW_HEADER_LENGTH = ROW_LAYOUT + ROW_COLUMN_SIZE;
export const ROW_FLAGS = ROW_HEADER_LENGTH + ROW_COLUMN_SIZE;
export const ROW_LEVEL = ROW_FLAGS + ROW_COLUMN_SIZE;
export const ROW_TIME = ROW_LEVEL + ROW_COLUMN_SIZE;
export const ROW_STATUS = ROW_TIME + ROW_COLUMN_SIZE * 2;
export const ROW_MESSAGE_START = ROW_STATUS + ROW_COLUMN_SIZE;
export const ROW_MESSAGE_END = ROW_MESSAGE_START + ROW_COLUMN_SIZE;
export const ROW_MESSAGE_FIELDS = ROW_MESSAGE_END + ROW_COLUMN_SIZE;
export const ROW_CLIENT_START = ROW_MESSAGE_FIELDS + ROW_COLUMN_SIZE;
export const ROW_CLIENT_END = ROW_CLIENT_START + ROW_COLUMN_SIZE;
export const ROW_PATH_START = ROW_CLIENT_END + ROW_COLUMN_SIZE;
export const ROW_PATH_END = ROW_PATH_START + ROW_COLUMN_SIZE;
/** Each row's `IndexedLine`, or 0 where it is left to `Reader.parse`. */
export const ROW_LINE = ROW_PATH_END + ROW_COLUMN_SIZE;

/** A column as it is filled, and the rows that the kernel has left out of it. */
export const VALUE_START = ROW_LINE + ROW_COLUMN_SIZE;
export const VALUE_END = VALUE_START + ROW_COLUMN_SIZE;
export const LEFT_ROWS = VALUE_END + ROW_COLUMN_SIZE;

/** Some of a column's values: see wasm/count-table.ts. The last two take two columns each. */
export const SPAN_ID = LEFT_ROWS + ROW_COLUMN_SIZE;
export const SPAN_START = SPAN_ID + ROW_COLUMN_SIZE;
export const SPAN_END = SPAN_START + ROW_COLUMN_SIZE;
export const SPAN_SLOTS = SPAN_END + ROW_COLUMN_SIZE;
export const HASHES = SPAN_SLOTS + ROW_COLUMN_SIZE * 2;

export const OUTPUT_SIZE = INPUT_SIZE + MOST_ROWS * 48;
export const OUTPUT = HASHES + ROW_COLUMN_SIZE * 2;
/** The most bytes of a column that the kernel takes in at `OUTPUT`. */
export const MOST_COLUMN_BYTES = 1024 * 1024 - SLACK;

/** The values that a count has met for the first time: see source/kernel/wasm/count-table.ts. */
export const NEW_SLOTS = SPAN_ID;
export const NEW_ENDS = SPAN_SLOTS;
export const NEW_TEXT = OUTPUT + MOST_COLUMN_BYTES + SLACK;
export const MOST_NEW_TEXT = MOST_COLUMN_BYTES * 2;
export const LONGEST_COUNTED_TEXT = 256;
/** The contents of a count table's slots. Each of the two has room for all. */
export const LISTED_HASHES = OUTPUT + 1024 * 1024;
export const LISTED_COUNTS = LISTED_HASHES + 1024 * 1024;

/** A hash table of keys as they are written. See `KeySlot` in source/kernel/wasm/keys.ts. */
export const KEY_SLOTS = 4096;
export const KEY_SLOT_SIZE = 32;
export const MOST_KEYS = 2048;
export const LONGEST_KEY = 128;
export const KEYS = OUTPUT + OUTPUT_SIZE + SLACK;
export const KEY_TEXT = KEYS + KEY_SLOTS * KEY_SLOT_SIZE;
/** In a slot, counted in 16-bit words. */
export const KEY_NAME = 12;
export const KEY_FLAGS = 13;
export const KEY_RANK_OF_TEXT = 14;
export const KEY_RANK_OF_NUMBER = 15;
/** A line with this key is left to the readers in TypeScript. */
export const REFUSED_KEY = 1;
export const REFUSED_AS_FIRST_KEY = 2;
export const NO_LOGFMT_KEY = 4;
/** It cannot be the name of a `name=value` in a message. */
export const NO_PAIR_NAME = 8;

/** The keys of an envelope are looked up under this parent. Their `KEY_RANK_OF_TEXT` is one of the roles below. */
export const ENVELOPE_PARENT = 0x7f_ff;
export const FOREIGN_ROLE = 0;
export const DOCKER_TEXT = 1;
export const DOCKER_STREAM = 2;
export const DOCKER_TIME = 3;
export const JOURNAL_TEXT = 4;
export const JOURNAL_TIME = 5;
export const JOURNAL_PRIORITY = 6;
export const JOURNAL_FIELD = 7;
/** Plus an alias's place times `ALIAS_RANKS`, plus the key's rank. `KEY_RANK_OF_NUMBER` has the alias's name. */
export const JOURNAL_ALIAS = 8;
export const ALIAS_RANKS = 4;
export const MOST_ALIASES = 5;
/** The place of the alias that names the program. */
export const PROGRAM_ALIAS = 1;

/** Names have numbers from 1 on. These come first, in the order of `FIXED_NAMES` in names.ts. */
export const MOST_NAMES = 4096;
export const CLIENT_NAME = 1;
export const METHOD_NAME = 2;
export const PATH_NAME = 3;
export const STATUS_NAME = 4;
export const QUERY_NAME = 5;
export const PROTOCOL_NAME = 6;
export const BYTES_NAME = 7;
export const USER_NAME = 8;
export const VHOST_NAME = 9;
export const REFERRER_NAME = 10;
export const AGENT_NAME = 11;
export const EXTRA_NAME = 12;
export const URL_NAME = 13;
export const FORWARDED_NAME = 14;
/** A byte for each name: whether some row has it. */
export const NAMES_SEEN = KEY_TEXT + MOST_KEYS * LONGEST_KEY + SLACK;
/** A word for each name, for the printer. */
export const NAME_FIELD = NAMES_SEEN + MOST_NAMES;

/** Pieces of JSON for the printer, each a length byte and its text: `"name":"` by name, then the fixed ones. */
export const PIECE_SIZE = 256;
export const NAME_PIECES = NAME_FIELD + MOST_NAMES * 4;
export const LEVEL_PIECES = NAME_PIECES + MOST_NAMES * PIECE_SIZE;
/** The start of every object, or a text to search for. */
export const ARGUMENT_SIZE = 4096;
export const ARGUMENT = LEVEL_PIECES + 8 * PIECE_SIZE;

/** A hash table of header shapes. See `Shape` in wasm/shapes.ts. */
export const SHAPE_SLOTS = 16 * 1024;
export const MOST_SHAPES = 8192;
export const MOST_HEADER_FIELDS = 24;
export const SHAPE_SIZE = 128;
export const SHAPES = ARGUMENT + ARGUMENT_SIZE + SLACK;
/** Beside the name of a shape's field: the value is not in the line, but follows the shape's fields. */
export const CONSTANT_VALUE = 0x80_00;
/** What `learnShape` answers in place of a count of fields. */
export const SHAPE_UNUSABLE = -1;
export const SHAPE_UNDECIDED = -2;

/** A hash table of the ways in which lines start. See `Head` in wasm/heads.ts, whose bytes the `HEAD_` numbers count. */
export const HEAD_SLOTS = 16 * 1024;
export const MOST_HEADS = 8192;
export const HEAD_SIZE = 48;
export const HEADS = SHAPES + SHAPE_SLOTS * SHAPE_SIZE;
export const HEAD_CLOCK = 8;
export const HEAD_FRACTION_DIGITS = 9;
export const HEAD_OTHER_CLOCK = 10;
export const HEAD_PREFIX_LENGTH = 11;
export const HEAD_INNER_LAYOUT = 12;
export const HEAD_DIGITS = 16;

/** A cache of what heads say. See `Reading` in wasm/heads.ts: its time, and then a word for each of its other facts. */
export const READING_SLOTS = 4096;
export const READING_SIZE = 64;
export const READINGS = HEADS + HEAD_SLOTS * HEAD_SIZE;
export const READING_TIME = 8;
export const READING_FACTS = 16;
/** Bits of `Reading.traits`. */
export const ZONED_TIME = 1;
export const OUTER_TIME_WINS = 2;
/** The host has to see each line, for known messages or for lines of a stack. */
export const NEEDS_HOST = 4;
/** It has to see the lines whose message may hold the literal of a known one. */
export const LITERAL_NEEDS_HOST = 8;
/** It starts a record even right after a stack whose lines have headers. */
export const STANDS_ALONE = 16;
/** Known messages are sought only in those that hold an address. */
export const NEEDS_ADDRESS = 32;
/** A word for each format that readings name: how many lines of it the last run had. */
export const MOST_FORMATS = 64;
export const FORMAT_COUNTS = READINGS + READING_SLOTS * READING_SIZE;

/** A cache of what known messages say, and half a million bits for their literals: see wasm/known-messages.ts. */
export const ANSWER_SLOTS = 16 * 1024;
export const ANSWER_SIZE = 24;
export const ANSWERS = FORMAT_COUNTS + MOST_FORMATS * 4;
export const LITERAL_BITS = ANSWERS + ANSWER_SLOTS * ANSWER_SIZE;
/** What `checkMessage` answers: the line is left to the host, it is read, or so are all that differ only in digits. */
export const NOT_CHECKED = 0;
export const CHECKED = 1;
export const CHECKED_FOR_ALIKE = 2;

/** Who may stand between a record's lines. All lines of a run are alike in this. */
export const ONE_WRITER = 0;
export const WRITERS_IN_HEADERS = 1;
export const WRITERS_IN_ENVELOPES = 2;

/** Room for the tables of spans/count-table.ts that are in use. */
export const MOST_COUNT_TABLES = 4;
export const COUNT_TABLE_SIZE = 2 * 1024 * 1024;
export const COUNT_TABLES = LITERAL_BITS + 64 * 1024;

/** The layouts of requests in columns by their numbers, and the cells of one line. See `Layout` in wasm/cells.ts. */
export const COLUMN_LAYOUT_SIZE = 512;
export const COLUMN_LAYOUTS = COUNT_TABLES + MOST_COUNT_TABLES * COUNT_TABLE_SIZE;
export const LAYOUT_COLUMNS = 128;
export const NUMBER_COLUMN = 1;
export const EMPTY_COLUMN = 2;
export const CELL_STARTS = COLUMN_LAYOUTS + 32 * COLUMN_LAYOUT_SIZE;
export const CELL_ENDS = CELL_STARTS + 256;
export const CELL_OPENERS = CELL_ENDS + 256;

/** The hashes of known stacks: see wasm/stacks.ts. */
export const STACK_SLOTS = 4096;
export const STACKS = CELL_OPENERS + 512;

/** The kernel's own constants and small tables. */
export const STATIC_DATA = STACKS + STACK_SLOTS * 8;
export const MEMORY_SIZE = STATIC_DATA + 64 * 1024;
