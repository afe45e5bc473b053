// An entry while an operator holds it.
import type { Entry } from '../entry.ts';
import { estimateSize } from './estimate-size.ts';

export interface HeldEntry {
  entry: Entry;
  /** For the operator's own use. */
  tag: number;
  /** The bytes to sort by, from `KeyEncoder.sortable`. Empty once the entry has been packed. */
  order: string;
}

/** Enough to hide the cost of a promise. */
export const HELD_BATCH = 128;
/** The held entry, the entry, and its place in a list. */
const HELD_OVERHEAD = 128;

export function estimateHeldSize({ entry, order }: HeldEntry): number {
  return HELD_OVERHEAD + order.length + estimateSize(entry.key) + estimateSize(entry.value);
}
