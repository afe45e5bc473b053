// Runs in spill files, as any thread reads and writes them.

// A handle names a run. The run's bytes are cut into segments: the first is the file PATH, and segment n is PATH.n.
export const RUN_PATH = 0;
export const RUN_PATH_SIZE = 4;
/** The error number of the first call that failed, after which no other is made. */
export const RUN_ERRNO = 8;
/** Three 64-bit floats: the size of the run, that of a segment, and how many segments have been removed. */
export const RUN_SIZE = 16;
export const RUN_SEGMENT = 24;
export const RUN_REMOVED = 32;
/** In place of an error number: a file has less than was written to it. */
export const RUN_CUT_SHORT = 1;

// A handle has a buffer, whose bytes up to END are still to be written, or whose bytes from AT to END are still to be read.
export const RUN_BUFFER = 40;
export const RUN_CAPACITY = 44;
export const RUN_AT = 48;
export const RUN_END = 52;
/** The buffer's bytes before this address have been brought into the cache. */
export const RUN_TOUCHED = 56;
/** Whether each segment is removed once it has been read. */
export const RUN_CONSUMES = 60;
/** Two 64-bit floats: the offset in the run of the buffer's start, and an offset that the reader may go back to, or -1. */
export const RUN_POSITION = 64;
export const RUN_MARK = 72;
/** The size of a frame that is too large for the buffer. */
export const RUN_NEEDED = 80;
/** Takes the sum of loads that are made only to fill the cache. */
export const RUN_SINK = 84;
export const RUN_BYTES = 88;
