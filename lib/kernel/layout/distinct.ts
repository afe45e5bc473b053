// What the passes of `distinct` leave behind.

// A pass that filters a block in place and may stop early reports how many rows it took, and how many of those it kept.
export const COUNTS_TAKEN = 0;
export const COUNTS_KEPT = 4;
/** How many entries of a second list it used up. */
export const COUNTS_USED = 8;
export const COUNTS_BYTES = 12;

/** The size of the hash that stands in for a key which can be made again from its row. */
export const KEY_HASH_BYTES = 4;
