// Column types: their names, and the trees that the names stand for. This file loads nothing else of the codec.
import { quoted, usage } from '../../errors.ts';
import type { ColumnType, JsonForm } from './types.ts';

export type TimeUnit = 'ms' | 'us' | 'ns';

/** `int96` is the timestamp of Hive, Impala and Spark. `null` is the type of a column that can hold nothing else. */
const PLAIN_KINDS = ['text', 'json', 'enum', 'bson', 'bool', 'date', 'int96', 'uuid', 'interval', 'null'] as const;

export type ScalarType =
  | { kind: (typeof PLAIN_KINDS)[number] }
  | { kind: 'int'; bits: number; signed: boolean }
  | { kind: 'float'; bits: number }
  | { kind: 'decimal'; precision: number; scale: number }
  | { kind: 'time' | 'timestamp'; unit: TimeUnit; utc: boolean }
  | { kind: 'binary'; length?: number };

export type TypeTree =
  | ScalarType
  | { kind: 'list'; item: TypeTree }
  | { kind: 'map'; key: TypeTree; value: TypeTree }
  | { kind: 'struct'; fields: { name: string; type: TypeTree }[] };

/** The most digits that Spark, DuckDB and Polars take in a decimal. */
export const MAX_WRITTEN_PRECISION = 38;
/** The most that Arrow writes. */
export const MAX_PRECISION = 76;

const FLOAT_BITS = new Map([
  ['float16', 16],
  ['float', 32],
  ['double', 64],
]);
const TOKEN = /"(?:[^"\\]|\\.)*"|\w+(?:\([^)]*\))?|./gs;

export function typeName(type: TypeTree): ColumnType {
  switch (type.kind) {
    case 'int':
      return type.signed && type.bits === 64 ? 'int' : `${type.signed ? '' : 'u'}int${type.bits}`;
    case 'float':
      return [...FLOAT_BITS].find(([, bits]) => bits === type.bits)?.[0] as string;
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'time':
    case 'timestamp':
      return type.unit === 'us' && !type.utc ? type.kind : `${type.kind}(${type.unit}${type.utc ? ',utc' : ''})`;
    case 'binary':
      return type.length === undefined ? 'binary' : `binary(${type.length})`;
    case 'list':
      return `list<${typeName(type.item)}>`;
    case 'map':
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${JSON.stringify(field.name)}:${typeName(field.type)}`).join(',')}>`;
    default:
      return type.kind;
  }
}

function parseScalar(text: string): ScalarType | undefined {
  const plain = PLAIN_KINDS.find((kind) => kind === text);
  if (plain) return { kind: plain };
  const floatBits = FLOAT_BITS.get(text);
  if (floatBits) return { kind: 'float', bits: floatBits };
  let match = /^(u?)int(8|16|32|64)?$/.exec(text);
  if (match) return { kind: 'int', bits: Number(match[2] ?? 64), signed: !match[1] };
  match = /^(time|timestamp)(?:\((ms|us|ns)(,utc)?\))?$/.exec(text);
  if (match) return { kind: match[1] as 'time' | 'timestamp', unit: (match[2] ?? 'us') as TimeUnit, utc: Boolean(match[3]) };
  match = /^binary(?:\(([1-9]\d{0,6})\))?$/.exec(text);
  if (match) return match[1] ? { kind: 'binary', length: Number(match[1]) } : { kind: 'binary' };
  match = /^decimal\((\d+)(?:,(\d+))?\)$/.exec(text);
  const [precision, scale] = [Number(match?.[1]), Number(match?.[2] ?? 0)];
  return precision >= 1 && precision <= MAX_PRECISION && scale <= precision ? { kind: 'decimal', precision, scale } : undefined;
}

/** The inverse of `typeName`. */
export function typeTree(name: ColumnType): TypeTree {
  const tokens = name.match(TOKEN) ?? [];
  let at = 0;
  const refuse = (): never => {
    throw usage(`${quoted(name)} is not a Parquet type`);
  };
  const after = (mark: string): TypeTree => (tokens[at++] === mark ? next() : refuse());
  const closed = (type: TypeTree): TypeTree => (tokens[at++] === '>' ? type : refuse());
  function next(): TypeTree {
    const word = tokens[at++] ?? '';
    if (word === 'list') return closed({ kind: word, item: after('<') });
    if (word === 'map') return closed({ kind: word, key: after('<'), value: after(',') });
    if (word !== 'struct') return parseScalar(word) ?? refuse();
    const fields = [];
    while (tokens[at] === (fields.length === 0 ? '<' : ',') && /^".*"$/s.test(tokens[at + 1] ?? '')) {
      at += 2;
      fields.push({ name: JSON.parse(tokens[at - 1] as string) as string, type: after(':') });
    }
    return closed({ kind: word, fields });
  }
  const type = next();
  return at === tokens.length ? type : refuse();
}

/** Other tools' words for the same types. */
const SYNONYMS = new Map([
  ['string', 'text'],
  ['varchar', 'text'],
  ['bigint', 'int'],
  ['integer', 'int'],
  ['long', 'int'],
  ['boolean', 'bool'],
  ['float32', 'float'],
  ['float64', 'double'],
  ['datetime', 'timestamp'],
  ['timestamptz', 'timestamp(us,utc)'],
]);

/** Reads the TYPE of `--type COL:TYPE`. */
export function parseDeclaredType(text: string): ColumnType {
  const word = text.toLowerCase().replaceAll(/\s/g, '');
  const type = parseScalar(SYNONYMS.get(word) ?? word);
  if (type && !(type.kind === 'decimal' && type.precision > MAX_WRITTEN_PRECISION)) return typeName(type);
  if (word.startsWith('decimal')) {
    throw usage(
      `--type takes decimal(p,s) with 1 to ${MAX_WRITTEN_PRECISION} digits p, s of them after the point, not ${quoted(text)}`,
    );
  }
  throw usage(`--type takes text, int, decimal(p,s), double, bool, date or timestamp, not ${quoted(text)}`);
}

export function isColumnType(name: unknown): boolean {
  try {
    return typeName(typeTree(name as string)) === name;
  } catch {
    return false;
  }
}

export function isScalar(type: TypeTree): type is ScalarType {
  return type.kind !== 'list' && type.kind !== 'map' && type.kind !== 'struct';
}

export function jsonFormOf(type: ColumnType): JsonForm {
  if (type.includes('<')) return 'nested';
  return ['bool', 'int', 'float', 'decimal'].includes(typeTree(type).kind) ? 'token' : 'string';
}
