// The program steps that make keys, with the normalising that the kernel leaves to JavaScript.
import { canonicalJson } from '../formats/json/text.ts';
import { type Step, ValueError } from '../formats/scan/row-program.ts';
import {
  ASK_DATE,
  ASK_DOUBT,
  ASK_NESTED,
  ASK_NUMBER,
  ASK_RANGE,
  FLAG_COMMA,
  FLAG_DESCENDING,
  FLAG_DOUBTFUL,
  FLAG_EXACT,
  FLAG_IDENTITY,
  FLAG_JAVA,
  FLAG_NULLS,
  FLAG_WATCH_MARK,
  FLAG_WATCH_TEXT,
  MAX_SUM_EXPONENT,
  OP_HASH,
  OP_LITERAL,
  OP_ORDER,
  OP_PARTITION,
  OP_SEED,
  OP_TEXT,
  OP_TEXT_REST,
  PARTITION_BYTES,
  TYPE_ANY,
  TYPE_DATE,
  TYPE_NATURAL,
  TYPE_NUMBER,
  TYPE_TEXT,
} from '../kernel/opcodes.ts';
import type { OrderColumn, OrderType } from './columns.ts';
import { requireDate } from './dates.ts';
import { type HashName, MURMUR_SEED } from './hash.ts';
import { requireNumber } from './numbers.ts';
import { doubtAboutValue } from './order-doubts.ts';
import type { ColumnUnit } from './units.ts';

export interface KeyRules {
  exact: boolean;
  /** The words that orders and aggregates read as empty. */
  nulls: readonly string[];
}

/** An ORDER column, and whether anything settled its decimal mark. */
export interface InferredColumn extends OrderColumn {
  isMarkKnown?: boolean;
  /** Which values of an untyped order may get a notice as they go by: those with the other decimal mark, or any text too. */
  watch?: 'mark' | 'text';
  /** The currency or percent sign of the column's numbers. Without it, each value may have any. */
  unit?: ColumnUnit;
}

/** A cell's text as a key: without outer spaces, and in NFC. */
export function normaliseKey(text: string, exact = false): string {
  return exact ? text : text.trim().normalize('NFC');
}

const TYPES: Record<OrderType, number> = {
  any: TYPE_ANY,
  text: TYPE_TEXT,
  num: TYPE_NUMBER,
  natural: TYPE_NATURAL,
  date: TYPE_DATE,
  dmy: TYPE_DATE,
  mdy: TYPE_DATE,
};

const WATCH_FLAGS = { mark: FLAG_WATCH_MARK, text: FLAG_WATCH_MARK | FLAG_WATCH_TEXT };
const MARK_FLAGS = { '.': 0, ',': FLAG_COMMA, '?': FLAG_DOUBTFUL };

export function orderFlags({ type, descending, decimal }: OrderColumn): number {
  return TYPES[type] | MARK_FLAGS[decimal] | (descending ? FLAG_DESCENDING : 0);
}

/** The text that the kernel can encode under the column's type. Throws a `ValueError` if there is none. */
export function normaliseValue(value: string, column: InferredColumn, rules: KeyRules): string {
  const { type, decimal, isMarkKnown = false, unit } = column;
  const isKey = type === 'any' || type === 'text' || type === 'natural';
  const text = isKey ? normaliseKey(value, rules.exact) : value.trim();
  if (text === '' || rules.nulls.includes(text)) return '';
  if (isKey) return text;
  return type === 'num' ? requireNumber(text, decimal, isMarkKnown, unit) : requireDate(text, type);
}

function normaliseText(what: number, text: string): string {
  return what === ASK_NESTED ? canonicalJson(text, false) : normaliseKey(text);
}

/** A step that reads its cell as a key. */
export function keyStep(op: number, field: string, { exact, nulls }: KeyRules, flags = 0): Step {
  return { op, field, flags: flags | (exact ? FLAG_EXACT : 0) | (nulls.length > 0 ? FLAG_NULLS : 0), normalise: normaliseText };
}

/** A step that reads its cell under a type. */
export function orderStep(op: number, column: InferredColumn, rules: KeyRules, flags = 0): Step {
  const normalise = (what: number, text: string): string => {
    if (what === ASK_DOUBT) return text;
    if (what === ASK_RANGE)
      throw new ValueError(`has digits more than ${MAX_SUM_EXPONENT} places from the decimal mark, too many to add`);
    return what === ASK_NUMBER || what === ASK_DATE ? normaliseValue(text, column, rules) : normaliseText(what, text);
  };
  const watch = column.watch ? WATCH_FLAGS[column.watch] : 0;
  const doubtAbout = (text: string): string | undefined => doubtAboutValue(text, column);
  return { ...keyStep(op, column.column, rules, flags | watch | orderFlags(column)), normalise, doubtAbout };
}

/** Steps whose bytes are equal for equal keys. Keys know no `--null` words. */
export function textSteps(fields: readonly string[], exact: boolean): Step[] {
  return fields.map((field) => keyStep(OP_TEXT, field, { exact, nulls: [] }));
}

/** Steps whose bytes are equal for equal keys, sort in untyped ORDER, and can be read back. */
export function identitySteps(columns: readonly OrderColumn[], exact: boolean): Step[] {
  return columns.map((column) => orderStep(OP_ORDER, column, { exact, nulls: [] }, FLAG_IDENTITY));
}

/** Steps that compare whole rows by exact value, whatever the order of nested members. */
export function wholeRowSteps(fields: readonly string[], ragged: boolean): Step[] {
  const normalise = (_: number, text: string): string => canonicalJson(text, true);
  return [
    ...textSteps(fields, true).map((step) => ({ ...step, isTopLevel: true, normalise })),
    ...(ragged ? [{ op: OP_TEXT_REST }] : []),
  ];
}

/** Steps that append the partition which Spark's hash gives the key that `keys` read. */
export function hashSteps(keys: readonly Step[], partitions: number, hash: HashName = 'murmur3'): Step[] {
  const cells = keys.filter(({ field }) => field !== undefined);
  // Several columns hash as a java.util.List does.
  const seed = hash === 'murmur3' ? MURMUR_SEED : cells.length > 1 ? 1 : 0;
  const flagsOf = ({ flags = 0 }: Step): number => (flags & FLAG_EXACT) | (hash === 'java' ? FLAG_JAVA : 0);
  return [
    { op: OP_SEED, argument: seed },
    ...cells.map((step) => ({ ...step, op: OP_HASH, flags: flagsOf(step) })),
    { op: OP_PARTITION, argument: partitions },
  ];
}

/** Leaves room for a partition number that a later stage fills in. */
export const PARTITION_GAP: Step = { op: OP_LITERAL, argument: '\0'.repeat(PARTITION_BYTES) };

/** The cells that `textSteps` made a key of. */
export function textsOf(key: string): string[] {
  const cells = key.split('\0').slice(0, -1);
  return key.includes('\x01')
    ? cells.map((cell) => cell.replace(/\x01(.)/g, (_, next) => (next === '\x01' ? '\0' : '\x01')))
    : cells;
}
