// Estimates of what values take in V8's heap, where a pointer has 8 bytes. Hidden state, such as a closure's
// variables or a private field, is not seen.

const POINTER = 8;
const HEADER = 24;
/** A Map's or a Set's slot, with its share of the table's spare room. */
export const TABLE_SLOT = 48;
/** V8 refuses a Map or a Set of more than twice this, whatever the budget. */
export const MAX_TABLE = 2 ** 23;
/** Most values have fewer objects than this, and are weighed without keeping track of which were met. */
const SMALL = 32;

function primitiveSize(value: unknown): number {
  if (typeof value === 'string') return HEADER + 2 * value.length;
  return typeof value === 'bigint' ? HEADER + value.toString(16).length / 2 : POINTER;
}

/** Ends on cycles, and needs no stack for depth. */
export function estimateSize(value: unknown): number {
  if (typeof value !== 'object' || value === null) return primitiveSize(value);
  const waiting: object[] = [value];
  let seen: Set<object> | undefined;
  let size = 0;

  function add(member: unknown): void {
    size += POINTER;
    if (typeof member === 'object' && member !== null) waiting.push(member);
    else size += primitiveSize(member);
  }

  for (let count = 0, object = waiting.pop(); object; object = waiting.pop()) {
    if (++count > SMALL) seen ??= new Set();
    if (seen?.has(object)) continue;
    seen?.add(object);
    size += HEADER;
    if (Array.isArray(object)) for (const item of object) add(item);
    else if (ArrayBuffer.isView(object) || object instanceof ArrayBuffer) size += 4 * HEADER + object.byteLength;
    else if (object instanceof Date) size += 3 * HEADER;
    else if (object instanceof Map || object instanceof Set) {
      size += (object.size + 4) * TABLE_SLOT;
      for (const item of object.values()) add(item);
      if (object instanceof Map) for (const key of object.keys()) add(key);
    } else for (const member of Object.values(object)) add(member);
  }
  return size;
}
