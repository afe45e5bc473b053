// Estimates of what values take in V8's heap, where a pointer has 8 bytes. Hidden state, such as a closure's
// variables or a private field, is not seen.
import { isObject, isPlainObject } from '../records/fields.ts';
import { SHORTEST_VIEW } from '../records/text.ts';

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

/** The size of an array or a plain object that holds no object, as most do, and otherwise 0. It allocates nothing. */
function flatSize(object: object): number {
  let size = HEADER;
  if (Array.isArray(object)) {
    for (let index = 0; index < object.length; index++) {
      if (isObject(object[index])) return 0;
      size += POINTER + primitiveSize(object[index]);
    }
    return size;
  }
  if (!isPlainObject(object)) return 0;
  for (const name in object) {
    const member: unknown = object[name];
    if (isObject(member)) return 0;
    size += POINTER + primitiveSize(member);
  }
  return size;
}

export function estimateSize(value: unknown): number {
  return isObject(value) ? flatSize(value) || nestedSize(value) : primitiveSize(value);
}

function isViewOrObject(value: unknown): boolean {
  return typeof value === 'string' ? value.length >= SHORTEST_VIEW : isObject(value);
}

/** Whether a value may hold a string that is a view of a larger text. It does not look far before it says yes. */
export function mayHoldView(value: unknown): boolean {
  if (!isObject(value)) return isViewOrObject(value);
  if (!Array.isArray(value) && !isPlainObject(value)) return true;
  const members = Array.isArray(value) ? value : Object.values(value);
  return members.length > SMALL || members.some(isViewOrObject);
}

/** Ends on cycles, and needs no stack for depth. */
function nestedSize(value: object): number {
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
