// JavaScript values as the text that a file has for them.
import { RpartError } from '../../errors.ts';
import { MAX_DEPTH } from '../../kernel/opcodes.ts';
import { ABSENT, isObject } from './columns.ts';

/** Like JSON.stringify, but it loses nothing of a bigint, a Set, a Map, NaN or an infinity. */
export function jsonOf(value: unknown, depth = 0): string | undefined {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (value instanceof Date && Number.isNaN(value.getTime())) throw new RpartError('BAD_VALUE', 'a field holds an invalid Date');
  if (value instanceof Set || value instanceof Map) return jsonOf([...value], depth);
  if (!isObject(value) || typeof value.toJSON === 'function') return JSON.stringify(value);
  if (depth === MAX_DEPTH)
    throw new RpartError(
      'BAD_VALUE',
      `a record contains itself, or is nested more than ${MAX_DEPTH} deep and could not be read back`,
    );
  if (Array.isArray(value)) return `[${Array.from(value, (item) => jsonOf(item, depth + 1) ?? 'null').join()}]`;
  return jsonOfFields(value, Object.keys(value), depth);
}

/** An object of these fields, in this order. */
export function jsonOfFields(record: Record<string, unknown>, names: readonly string[], depth = 0): string {
  const members = names.flatMap((name) => {
    const json = Object.hasOwn(record, name) ? jsonOf(record[name], depth + 1) : undefined;
    return json === undefined ? [] : `${JSON.stringify(name)}:${json}`;
  });
  return `{${members.join()}}`;
}

/** The text that a cell would have in a file. An object that JSON spells as a string, such as a Date, is that string. */
export function cellText(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (cell === ABSENT || cell === null || cell === undefined) return '';
  if (!isObject(cell)) return String(cell);
  const json = jsonOf(cell) ?? '';
  return json.startsWith('"') ? JSON.parse(json) : json;
}
