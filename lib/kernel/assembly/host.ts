// What the kernel calls in JavaScript. Only `printDecimal`, `validEnd`, `appendToRun` and `loadFromRun` may be called off the main thread.

/** Rewrites a cell that the kernel leaves alone. Returns the address of a size and the text, or 0 to refuse. */
export declare function normalise(what: i32, step: i32, text: i32, size: i32): i32;

/** Orders the current rows of two cursors of a merge. */
export declare function compareCursors(a: i32, b: i32): i32;

/** Prints a decimal, or its mean, at `to`, and returns the size. */
export declare function printDecimal(decimal: i32, isMean: bool, to: i32): i32;

/** The first byte that is not UTF-8, or `end`. A last character may be unfinished. */
export declare function validEnd(at: i32, end: i32): i32;

/** Adds bytes to the end of a run. Returns false, with the error number in the handle, if that fails. */
export declare function appendToRun(run: i32, at: i32, size: i32): bool;

/** Reads `size` bytes into a handle's buffer, from its position. It fails as `appendToRun` does. */
export declare function loadFromRun(run: i32, size: i32): bool;
