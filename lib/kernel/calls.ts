/**
 * The kernel functions that any thread may run as a task. Each takes one address. Workers prefer those that come first,
 * which take longest. `extension` stands for any function of an extension module.
 */
export const CALLS = [
  'spillArena',
  'sortArena',
  'joinPiece',
  'extension',
  'appendFiles',
  'writeBuffer',
  'mergeSources',
  'attachMatches',
  'probeRows',
  'combineRows',
  'printGroups',
  'scan',
] as const;
export type KernelCall = (typeof CALLS)[number];

/** Calls from this one on are short enough for the main thread to run while it waits for another short one. */
export const FIRST_SHORT_CALL = CALLS.indexOf('appendFiles');
