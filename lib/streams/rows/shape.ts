// A shape says how a line of text stands for an object, so that the one can be made of the other without loss.
import { isSameList } from '../../formats/schema.ts';
import { headerOf } from '../records/header.ts';

/** A flat record as canonical CSV: commas separate, and only the cells that need quotes have them. */
export interface CsvShape {
  syntax: 'csv';
  /** In the order in which an object lists them. */
  fields: readonly string[];
  /** For each field, whether it holds a number, a boolean or null, and not a string. */
  isLiteral: readonly boolean[];
  /** The fields in their table's order, where an object lists them in another. */
  header?: readonly string[];
  hasPrototype: boolean;
}

export interface JsonShape {
  syntax: 'json';
  parse(line: string): unknown;
}

export type Shape = CsvShape | JsonShape;

/** Whether a value comes back from its text in a cell. */
export function isLiteral(value: unknown): value is number | boolean | null {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return typeof value === 'boolean' || value === null;
}

export function literalOf(cell: string): number | boolean | null {
  if (cell === 'true' || cell === 'false') return cell === 'true';
  return cell === '' ? null : Number(cell);
}

/** The shape of a table's records, whose cells are all strings. */
export function tableShape(header: readonly string[]): CsvShape {
  // An object lists a name such as `2024` before all others.
  const fields = Object.keys(Object.fromEntries(header.map((field) => [field, ''])));
  const isReordered = !isSameList(fields, header);
  return {
    syntax: 'csv',
    fields,
    isLiteral: fields.map(() => false),
    header: isReordered ? header : undefined,
    hasPrototype: true,
  };
}

/** The shape of a plain object, if it is flat. */
export function shapeOf(record: Record<string, unknown>): CsvShape | undefined {
  const cells = Object.values(record);
  if (cells.length === 0 || !cells.every((cell) => typeof cell === 'string' || isLiteral(cell))) return undefined;
  return {
    syntax: 'csv',
    fields: Object.keys(record),
    isLiteral: cells.map((cell) => typeof cell !== 'string'),
    header: headerOf(record),
    hasPrototype: Object.getPrototypeOf(record) !== null,
  };
}

export function isSameShape(a: CsvShape, b: CsvShape): boolean {
  const isAlike = a.hasPrototype === b.hasPrototype && a.header === b.header;
  return isAlike && isSameList(a.isLiteral, b.isLiteral) && isSameList(a.fields, b.fields);
}

/** Whether every cell is known to be a string. */
export function isAllText(shape: Shape): boolean {
  return shape.syntax === 'csv' && !shape.isLiteral.includes(true);
}
