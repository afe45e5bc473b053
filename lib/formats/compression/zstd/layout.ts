// The state of one zstd decoder, which the module and its wrapper share. This file is both TypeScript and AssemblyScript, so it
// holds constants only. Offsets are in bytes, and a field is a 32-bit integer unless it says otherwise.

/** The most that one block holds, compressed or not. */
export const LARGEST_BLOCK = 131072;
/** Copies go 16 bytes at a time and bits are loaded 8 bytes at a time, so each buffer has this much to spare after its end. */
export const OVERRUN = 256;
/** A call stops once it has this much output, which is at most a block more. */
export const BATCH = 262144;

/** The compressed bytes that are still to be decoded. */
export const INPUT = 0;
export const INPUT_END = 4;

/**
 * Output goes to a ring, which is also the window that matches copy from. Once `OUTPUT` is `OVERRUN` beyond `WINDOW` bytes, the
 * next call starts again at `RING`. The frame's output is then the lap before, followed by this lap from `LAP_START`.
 */
export const RING = 8;
export const WINDOW = 12;
export const OUTPUT = 16;
export const LAP_START = 20;
export const LAST_LAP_START = 24;
export const LAST_LAP_END = 28;

/** What the last call did: where its output starts, and a `STATUS_` value. */
export const BATCH_START = 32;
export const STATUS = 36;
export const STATUS_NEEDS_INPUT = 0;
export const STATUS_HAS_MORE = 1;
export const STATUS_FRAME_END = 2;
export const STATUS_DAMAGED = 3;

export const HAS_CHECKSUM = 40;

// The rest is the module's own.

/** The three offsets that were used last. */
export const RECENT_OFFSETS = 44;
/** The literals of the block in hand. */
export const LITERALS = 56;
export const LITERALS_END = 60;
export const HAS_HUFFMAN_TABLE = 64;
/** XXH64: the length so far in 64 bits, four lanes of 64 bits, and up to 32 bytes that are not yet mixed in. */
export const HASH_LENGTH = 72;
export const HASH_LANES = 80;
export const HASH_PENDING = 112;
/** Scratch space: a 16-bit count for each symbol, and a byte of weight for each literal. */
export const COUNTS = 144;
export const WEIGHTS = 272;

/** An FSE table is the log of its size, or -1 while there is none, and from `FSE_ENTRIES` on up to 512 entries of 8 bytes. */
export const FSE_ENTRIES = 8;
export const FSE_TABLE_BYTES = FSE_ENTRIES + 512 * 8;
/** The tables of literal lengths, offsets, match lengths and Huffman weights, in that order. */
export const FSE_TABLES = 544;
/** 2,048 entries of two bytes. */
export const HUFFMAN_TABLE = FSE_TABLES + 4 * FSE_TABLE_BYTES;
export const LITERAL_BUFFER = HUFFMAN_TABLE + 4096;
export const STATE_BYTES = LITERAL_BUFFER + LARGEST_BLOCK + OVERRUN;
