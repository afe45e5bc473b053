// Partition buffers, and the writing of them to files.

// A router copies rows to buckets: one per partition, found in an arena and held in its frames' extra bytes.
export const ROUTER_ARENA = 0;
export const ROUTER_MAX_BUCKETS = 4;
export const ROUTER_FIRST_PAGE = 8;
export const ROUTER_PAGES_AT = 16;
export const ROUTER_PAGES_END = 20;
/** Where rows with no bucket are listed; with 0 they stop the router instead. */
export const ROUTER_OVERFLOW = 24;
export const ROUTER_STOP = 28;
export const ROUTER_BUCKET = 32;
/** Two 64-bit floats. */
export const ROUTER_MAX_ROWS = 40;
export const ROUTER_MAX_BYTES = 48;
/** Room for the buckets of a batch of rows, and for the sum of loads that are made only to fill the cache. */
export const ROUTER_BATCH = 56;
export const ROUTER_BATCH_ROWS = 32;
export const ROUTER_BYTES = ROUTER_BATCH + 4 * (ROUTER_BATCH_ROWS + 1);

export const STOP_DONE = 0;
export const STOP_NO_PAGES = 1;
export const STOP_NO_BUCKET = 2;
/** The row would take the file of BUCKET over a cap. */
export const STOP_CAPPED = 3;

// A bucket holds its rows in a chain of pages. A page is the address of the next, its size, its bytes.
export const BUCKET_AT = 0;
export const BUCKET_END = 4;
export const BUCKET_FIRST = 8;
export const BUCKET_LAST = 12;
/** Two 64-bit floats: what the bucket's current file holds, buffered rows included. */
export const BUCKET_FILE_ROWS = 16;
export const BUCKET_FILE_BYTES = 24;
export const BUCKET_BYTES = 32;
export const PAGE_NEXT = 0;
export const PAGE_SIZE = 4;
export const PAGE_HEAD = 8;

// A task that appends pages to files. Each file's path is the prefix and its number, and a new one starts with the head.
export const APPEND_PREFIX = 0;
export const APPEND_PREFIX_SIZE = 4;
export const APPEND_HEAD = 8;
export const APPEND_HEAD_SIZE = 12;
export const APPEND_COUNT = 16;
export const APPEND_ERRNO = 20;
export const APPEND_FILES = 24;
export const FILE_NUMBER = 0;
export const FILE_IS_NEW = 4;
export const FILE_PAGES = 8;
/** The checksum before the task, and then after it. */
export const FILE_CRC = 12;
export const FILE_WRITTEN = 16;
export const FILE_BYTES = 20;
