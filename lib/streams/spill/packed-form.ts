// How an entry is packed into the value of a row: a payload, and then a trailer.
//
//   cells    the value as a canonical CSV line, a comma, and the key as one more cell
//   json     [value,key]
//   clone    that array as V8 serializes it
//
// So in the first two the value stands as a line that a writer can take as it is. What many entries share, such as their
// fields' names, is kept once, in a form. A row that came from a reader as text is not packed at all, and has no trailer.
import { isSameList } from '../../formats/schema.ts';
import type { Entry } from '../entry.ts';
import type { RowLabels } from '../rows/row-batch.ts';
import type { JsonShape, Shape } from '../rows/shape.ts';

/** A double. */
export const TRAILER_TAG = 0;
export const TRAILER_PARTITION = 8;
export const TRAILER_LINE_SIZE = 12;
/** The form's number in three bytes, then `TRAILER_MARK`. */
export const TRAILER_FORM = 16;
export const TRAILER_BYTES = 20;
/** UTF-8 never has this byte, so no line ends with it. */
export const TRAILER_MARK = 0xff;

/** What a row with no payload stands for. */
export const NO_ENTRY: Entry = Object.freeze({ key: null, value: undefined });

export const PACKED_JSON: JsonShape = { syntax: 'json', parse: JSON.parse };

/** How a key stands in its cell. */
export type KeyKind = 'text' | 'literal' | 'json';

export interface Form extends Omit<RowLabels, 'partitions'> {
  /** Of the value's line. A clone has none. */
  shape: Shape | undefined;
  keyKind?: KeyKind;
  hasPartition: boolean;
  /** Whether the value is what the user's codec made. */
  isEncoded?: boolean;
}

function isSameNames(a: readonly string[] | undefined, b: readonly string[] | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && isSameList(a, b));
}

export function isSameForm(a: Form, b: Form): boolean {
  const isPackedAlike = a.shape === b.shape && a.keyKind === b.keyKind && a.isEncoded === b.isEncoded;
  const isPlacedAlike = a.hasPartition === b.hasPartition && a.numPartitions === b.numPartitions && a.isHashed === b.isHashed;
  return isPackedAlike && isPlacedAlike && isSameNames(a.keyColumns, b.keyColumns) && isSameNames(a.keyFields, b.keyFields);
}
