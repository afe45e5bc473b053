// Which values can be copied without change: by JSON, by a structured clone, or only by a user's codec.
import { RpartError, usage } from '../../errors.ts';
import { handled, refusePromise } from '../../runtime/promises.ts';
import { isLiteral } from '../rows/shape.ts';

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
  return typeof value === 'string' || isLiteral(value);
}

/** Whether an object with this many enumerable fields has no other property, which a copy would lose. */
export function hasOnlyFields(object: object, count: number): boolean {
  return Object.getOwnPropertyNames(object).length === count && Object.getOwnPropertySymbols(object).length === 0;
}

/** What a clone of the object would hold, or a phrase for the object if its clone would differ. */
function membersOf(object: object, prototype: unknown): unknown[] | string {
  if (prototype === Array.prototype) return Object.values(object);
  if (prototype === Object.prototype || prototype === null) {
    const members = Object.values(object);
    return hasOnlyFields(object, members.length) ? members : 'an object with a symbol or non-enumerable property';
  }
  if (VIEWS.has(prototype)) return [];
  const name = `an instance of ${object.constructor?.name || 'a class'}`;
  if (!BUILT_INS.has(prototype)) return name;
  if (Object.keys(object).length > (object instanceof String ? object.length : 0)) return `${name} with properties of its own`;
  if (object instanceof Map) return [...object.keys(), ...object.values()];
  if (object instanceof Set) return [...object];
  return object instanceof Error ? [object.cause] : [];
}

/** Adds the objects that have no prototype to `bare`. Throws if the value holds a promise. */
export function serializerFor(value: unknown, bare?: object[]): Serializer {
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
    refusePromise(item, 'spilled');
    const prototype = Object.getPrototypeOf(item);
    if (prototype === null) bare?.push(item);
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

/** A structured clone as bytes. It would give every object a prototype, so those that had none are listed with it. */
export function cloneBytes(value: unknown, bare: object[]): Buffer {
  return process.getBuiltinModule('node:v8').serialize([value, bare]);
}

/** Typed arrays come back as views of the bytes. */
export function fromCloneBytes(bytes: Buffer): unknown {
  const [value, bare] = process.getBuiltinModule('node:v8').deserialize(bytes);
  for (const object of bare) Object.setPrototypeOf(object, null);
  return value;
}

export function notSpillable(what: string, cause?: unknown): RpartError {
  const message = `cannot spill ${what}, as it would not come back the same; give a codec, as in { encode, decode }, or more memory`;
  return new RpartError('NOT_SPILLABLE', message, { cause });
}

/** Returns a function that makes copies of the zero value, as it is now. */
export function copierOf<T>(zero: T, codec: Codec | undefined): () => T {
  if (Object(zero) !== zero) return () => zero;
  const bare: object[] = [];
  const serializer = serializerFor(zero, bare);
  if (serializer === 'json') {
    const text = JSON.stringify(zero);
    return () => JSON.parse(text);
  }
  if (serializer === 'clone') {
    const bytes = cloneBytes(zero, bare);
    return () => fromCloneBytes(Buffer.from(bytes)) as T;
  }
  if (!codec) {
    const message = `cannot copy ${serializer.obstacle} in the zero value; give a codec, as in { encode, decode }, or use combineByKey`;
    throw new RpartError('NOT_SPILLABLE', message);
  }
  const copyStored = copierOf(checkCodec(codec)?.encode(zero), undefined);
  return () => handled(codec.decode(copyStored())) as T;
}
