// JavaScript values as the text that a file has for them.
import { quoted, RpartError } from '../../errors.ts';
import { MAX_DEPTH } from '../../kernel/opcodes.ts';
import { refusePromise } from '../../runtime/promises.ts';
import { type Fields, isObject, isPlainObject } from './fields.ts';

/** The cell of a column that a record lacks. */
export const ABSENT = Symbol('absent');

/** V8 makes a slice of this length or more a view, which keeps all the text that it was cut from. */
export const SHORTEST_VIEW = 13;

/** The same text, as a string that keeps no other alive. */
export function ownCopy(text: string): string {
  return text.length < SHORTEST_VIEW ? text : ` ${text}`.slice(1);
}

/** Like JSON.stringify, but it loses nothing of a bigint, a Set, a Map, NaN or an infinity. */
export function jsonOf(value: unknown, depth = 0): string | undefined {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (!isObject(value)) return JSON.stringify(value);
  refusePromise(value, 'written');
  if (value instanceof Date && Number.isNaN(value.getTime())) throw new RpartError('BAD_VALUE', 'a field holds an invalid Date');
  if (value instanceof Set || value instanceof Map) return jsonOf([...value], depth);
  const own = typeof value.toJSON === 'function' ? value.toJSON('') : value;
  if (own !== value && !isPlainObject(own) && !Array.isArray(own) && typeof own?.toJSON !== 'function') return jsonOf(own, depth);
  if (depth === MAX_DEPTH) {
    const message = `a record contains itself, or is nested more than ${MAX_DEPTH} deep and could not be read back`;
    throw new RpartError('BAD_VALUE', message);
  }
  if (Array.isArray(own)) return `[${Array.from(own, (item) => jsonOf(item, depth + 1) ?? 'null').join()}]`;
  return jsonOfFields(own, Object.keys(own), depth);
}

/** An object of these fields, in this order. */
export function jsonOfFields(record: Fields, names: readonly string[], depth = 0): string {
  const members = names.flatMap((name) => {
    const json = Object.hasOwn(record, name) ? jsonOf(record[name], depth + 1) : undefined;
    return json === undefined ? [] : `${JSON.stringify(name)}:${json}`;
  });
  return `{${members.join()}}`;
}

/** Whether JSON.stringify, which is much the faster, writes a value as `jsonOf` does. It looks a few levels down. */
function isPlainJson(value: unknown, levels: number): boolean {
  if (!isObject(value))
    return typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value);
  if (levels === 0) return false;
  if (Array.isArray(value)) return !('toJSON' in value) && value.every((item) => isPlainJson(item, levels - 1));
  if (!isPlainObject(value)) return false;
  for (const name in value) if (!isPlainJson(value[name], levels - 1)) return false;
  return true;
}

const PLAIN_LEVELS = 8;

export function jsonRecord(record: Fields): string {
  const json = (isPlainJson(record, PLAIN_LEVELS) ? JSON.stringify(record) : jsonOf(record)) ?? '';
  if (json.startsWith('{')) return json;
  throw new RpartError('BAD_RECORD', `a record must be an object with fields, not ${quoted(json)}`);
}

/** The text that a cell would have in a file. An object that JSON spells as a string, such as a Date, is that string. */
export function cellText(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (cell === ABSENT || cell === null || cell === undefined) return '';
  if (!isObject(cell)) return String(cell);
  const json = jsonOf(cell) ?? '';
  return json.startsWith('"') ? JSON.parse(json) : json;
}
