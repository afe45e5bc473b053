/** A CSV row has a string for each column; a JSON record has whatever it has. */
// biome-ignore lint/suspicious/noExplicitAny: as with JSON.parse, the caller knows the fields
export type Fields = Record<string, any>;

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

export function isPlainObject(value: unknown): value is Fields {
  const prototype = isObject(value) ? Object.getPrototypeOf(value) : undefined;
  return prototype === Object.prototype || prototype === null;
}
