// Which values can be copied without change: by JSON, by a structured clone, or only by a user's codec.
import { RpartError, usage } from '../../errors.ts';

/** Turns values that cannot be spilled as they are into ones that can, such as text or bytes, and back. */
export interface Codec<V = unknown> {
  encode(value: V): unknown;
  /** Gets what `encode` returned. */
  // biome-ignore lint/suspicious/noExplicitAny: with `unknown`, every caller would need a cast
  decode(stored: any): V;
}

export function checkCodec(codec: Codec | undefined): Codec | undefined {
  if (codec === undefined || (typeof codec?.encode === 'function' && typeof codec.decode === 'function')) return codec;
  throw usage('codec takes two functions, as in { encode, decode }');
}

/** The fastest exact way to copy a value, or what in it has none. */
export type Serializer = 'json' | 'clone' | { obstacle: string };

const prototypesOf = (...classes: { prototype: unknown }[]): Set<unknown> => new Set(classes.map(({ prototype }) => prototype));

const VIEWS = prototypesOf(
  ...[Buffer, DataView, Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array, BigUint64Array],
  ...[Int8Array, Int16Array, Int32Array, BigInt64Array, Float32Array, Float64Array],
);
/** A clone of one of these has none of the properties that were added to it. */
const BUILT_INS = prototypesOf(
  ...[Date, RegExp, Map, Set, ArrayBuffer, Boolean, Number, String, BigInt],
  ...[Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError],
);

function isJsonPrimitive(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return typeof value === 'string' || typeof value === 'boolean' || value === null;
}

/** What a clone of the object would hold, or a phrase for the object if its clone would differ. */
function membersOf(object: object, prototype: unknown): unknown[] | string {
  if (prototype === Array.prototype) return Object.values(object);
  if (prototype === Object.prototype) {
    const members = Object.values(object);
    const count = Object.getOwnPropertyNames(object).length + Object.getOwnPropertySymbols(object).length;
    return count === members.length ? members : 'an object with a symbol or non-enumerable property';
  }
  if (prototype === null) return 'an object with no prototype';
  if (VIEWS.has(prototype)) return [];
  const name = `an instance of ${object.constructor?.name || 'a class'}`;
  if (!BUILT_INS.has(prototype)) return name;
  if (Object.keys(object).length > (object instanceof String ? object.length : 0)) return `${name} with properties of its own`;
  if (object instanceof Map) return [...object.keys(), ...object.values()];
  return object instanceof Set ? [...object] : object instanceof Error ? [object.cause] : [];
}

export function serializerFor(value: unknown): Serializer {
  if (isJsonPrimitive(value)) return 'json';
  const waiting = [value];
  let seen: Set<unknown> | undefined;
  let isJson = true;
  while (waiting.length > 0) {
    const item = waiting.pop();
    if (typeof item === 'function' || typeof item === 'symbol') return { obstacle: `a ${typeof item}` };
    // JSON would make two objects of one that is met twice.
    if (typeof item !== 'object' || item === null || seen?.has(item)) {
      isJson = false;
      continue;
    }
    const prototype = Object.getPrototypeOf(item);
    const members = membersOf(item, prototype);
    if (typeof members === 'string') return { obstacle: members };
    const isList = Array.isArray(item) && item.length === members.length && !item.includes(undefined);
    isJson &&= isList || prototype === Object.prototype;
    for (const member of members) if (!isJsonPrimitive(member)) waiting.push(member);
    if (waiting.length > 0) seen ??= new Set();
    seen?.add(item);
  }
  return isJson ? 'json' : 'clone';
}

export function notSpillable(what: string, cause?: unknown): RpartError {
  const message = `cannot spill ${what}, as it would not come back the same; give a codec, as in { encode, decode }, or more memory`;
  return new RpartError('NOT_SPILLABLE', message, { cause });
}

/** Returns a function that makes copies of the zero value, as it is now. */
export function copierOf<T>(zero: T, codec: Codec | undefined): () => T {
  if (Object(zero) !== zero) return () => zero;
  const serializer = serializerFor(zero);
  if (serializer === 'json') {
    const text = JSON.stringify(zero);
    return () => JSON.parse(text);
  }
  if (serializer === 'clone') {
    const { serialize, deserialize } = process.getBuiltinModule('node:v8');
    const bytes = serialize(zero);
    // Typed arrays come back as views of the bytes, so each copy gets its own.
    return () => deserialize(Buffer.from(bytes));
  }
  if (!codec) {
    const message = `cannot copy ${serializer.obstacle} in the zero value; give a codec, as in { encode, decode }, or use combineByKey`;
    throw new RpartError('NOT_SPILLABLE', message);
  }
  const copyStored = copierOf(checkCodec(codec)?.encode(zero), undefined);
  return () => codec.decode(copyStored()) as T;
}
