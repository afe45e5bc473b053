// The plan steps that make keys, with the tidying that the kernel leaves to JavaScript.
import { canonicalJson } from '../formats/json-text.ts';
import { Refusal, type Step } from '../formats/plan.ts';
import * as L from '../kernel/layout.ts';
import type { OrderColumn, OrderType } from './columns.ts';
import { requireDate } from './dates.ts';
import { type HashName, MURMUR_SEED } from './hash.ts';
import { requireNumber } from './numbers.ts';

export interface KeyRules {
  exact: boolean;
  /** The words that orders and aggregates read as empty. */
  nulls: readonly string[];
}

/** An ORDER column, and whether anything settled its decimal mark. */
export interface SettledColumn extends OrderColumn {
  settled?: boolean;
  /** Whether a value that has the other mark, and so sorts as text, gets a notice. */
  watched?: boolean;
}

/** A cell's text as a key: without outer spaces, and in NFC. */
export function tidyKey(text: string, exact = false): string {
  return exact ? text : text.trim().normalize('NFC');
}

const TYPES: Record<OrderType, number> = {
  any: L.TYPE_ANY,
  text: L.TYPE_TEXT,
  num: L.TYPE_NUMBER,
  natural: L.TYPE_NATURAL,
  date: L.TYPE_DATE,
  dmy: L.TYPE_DATE,
  mdy: L.TYPE_DATE,
};

export function orderFlags({ type, descending, decimal }: OrderColumn): number {
  const mark = decimal === ',' ? L.FLAG_COMMA : decimal === '?' ? L.FLAG_DOUBTFUL : 0;
  return TYPES[type] | mark | (descending ? L.FLAG_DESCENDING : 0);
}

/** The text that the kernel can encode under the column's type. Throws a `Refusal` if there is none. */
export function tidyValue(value: string, { type, decimal, settled = false }: SettledColumn, rules: KeyRules): string {
  const isKey = type === 'any' || type === 'text' || type === 'natural';
  const text = isKey ? tidyKey(value, rules.exact) : value.trim();
  if (text === '' || rules.nulls.includes(text)) return '';
  return isKey ? text : type === 'num' ? requireNumber(text, decimal, settled) : requireDate(text, type);
}

function tidyText(what: number, text: string): string {
  return what === L.TIDY_NESTED ? canonicalJson(text, false) : tidyKey(text);
}

/** A step that reads its cell as a key. */
export function keyStep(op: number, field: string, { exact, nulls }: KeyRules, flags = 0): Step {
  return { op, field, flags: flags | (exact ? L.FLAG_EXACT : 0) | (nulls.length > 0 ? L.FLAG_NULLS : 0), tidy: tidyText };
}

/** A step that reads its cell under a type. */
export function orderStep(op: number, column: SettledColumn, rules: KeyRules, flags = 0): Step {
  const tidy = (what: number, text: string): string => {
    if (what === L.TIDY_MARK) return text;
    if (what === L.TIDY_RANGE)
      throw new Refusal(`has digits more than ${L.MAX_SUM_EXPONENT} places from the decimal mark, too many to add`);
    return what === L.TIDY_NUMBER || what === L.TIDY_DATE ? tidyValue(text, column, rules) : tidyText(what, text);
  };
  const watch = column.watched ? L.FLAG_WATCH_MARK : 0;
  return { ...keyStep(op, column.column, rules, flags | watch | orderFlags(column)), tidy };
}

/** Steps whose bytes are equal for equal keys. Keys know no `--null` words. */
export function textSteps(fields: readonly string[], exact: boolean): Step[] {
  return fields.map((field) => keyStep(L.OP_TEXT, field, { exact, nulls: [] }));
}

/** Steps whose bytes are equal for equal keys, sort in untyped ORDER, and can be read back. */
export function identitySteps(columns: readonly OrderColumn[], exact: boolean): Step[] {
  return columns.map((column) => orderStep(L.OP_ORDER, column, { exact, nulls: [] }, L.FLAG_IDENTITY));
}

/** Steps that compare whole rows by exact value, whatever the order of nested members. */
export function wholeRowSteps(fields: readonly string[], ragged: boolean): Step[] {
  const tidy = (_: number, text: string): string => canonicalJson(text, true);
  return [...textSteps(fields, true).map((step) => ({ ...step, tidy })), ...(ragged ? [{ op: L.OP_TEXT_REST }] : [])];
}

/** Steps that append the partition which Spark's hash gives the key that `keys` read. */
export function hashSteps(keys: readonly Step[], partitions: number, hash: HashName = 'murmur3'): Step[] {
  const cells = keys.filter(({ field }) => field !== undefined);
  // Several columns hash as a java.util.List does.
  const seed = hash === 'murmur3' ? MURMUR_SEED : cells.length > 1 ? 1 : 0;
  const flagsOf = ({ flags = 0 }: Step): number => (flags & L.FLAG_EXACT) | (hash === 'java' ? L.FLAG_JAVA : 0);
  return [
    { op: L.OP_SEED, argument: seed },
    ...cells.map((step) => ({ ...step, op: L.OP_HASH, flags: flagsOf(step) })),
    { op: L.OP_PARTITION, argument: partitions },
  ];
}

/** Leaves room for a partition number that a later stage fills in. */
export const PARTITION_GAP: Step = { op: L.OP_LITERAL, argument: '\0'.repeat(L.PARTITION_BYTES) };

/** The cells that `textSteps` made a key of. */
export function textsOf(key: string): string[] {
  const cells = key.split('\0').slice(0, -1);
  return key.includes('\x01')
    ? cells.map((cell) => cell.replace(/\x01(.)/g, (_, next) => (next === '\x01' ? '\0' : '\x01')))
    : cells;
}
