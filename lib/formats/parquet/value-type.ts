// How the values of a scalar type lie in a file, and which of the module's forms prints and parses them.
import type { ScalarType } from './column-type.ts';
import * as L from './layout/index.ts';

export interface PhysicalStorage {
  physical: number;
  /** The size of a value, or 0 if each has its own. */
  width: number;
}

/** As `TYPE_FORM` and its neighbours have it. */
export interface ValueType extends PhysicalStorage {
  form: number;
  scale: number;
  precision: number;
  isUtc: boolean;
}

/** By physical type. That of fixed bytes is in the schema. */
export const WIDTHS: readonly number[] = [1, 4, 8, 12, 4, 8, 0];

const UNIT_DIGITS = { ms: 3, us: 6, ns: 9 };
const FORMS = {
  text: L.FORM_TEXT,
  json: L.FORM_TEXT,
  enum: L.FORM_TEXT,
  bson: L.FORM_BINARY,
  binary: L.FORM_BINARY,
  bool: L.FORM_BOOL,
  int: L.FORM_SIGNED,
  float: L.FORM_FLOAT,
  decimal: L.FORM_DECIMAL,
  date: L.FORM_DATE,
  time: L.FORM_TIME,
  timestamp: L.FORM_TIMESTAMP,
  int96: L.FORM_INT96,
  uuid: L.FORM_UUID,
  interval: L.FORM_INTERVAL,
  null: L.FORM_NULL,
} satisfies Record<ScalarType['kind'], number>;

const plain = (physical: number): PhysicalStorage => ({ physical, width: WIDTHS[physical] as number });
const fixed = (width: number): PhysicalStorage => ({ physical: L.FIXED_BYTES, width });

/** What rpart writes a type as. The format allows others only for decimals and for nulls. */
export function storageOf(type: ScalarType): PhysicalStorage {
  switch (type.kind) {
    case 'bool':
      return plain(L.BOOLEAN);
    case 'int':
      return plain(type.bits === 64 ? L.INT64 : L.INT32);
    case 'float':
      return type.bits === 16 ? fixed(2) : plain(type.bits === 32 ? L.FLOAT : L.DOUBLE);
    case 'decimal':
      if (type.precision <= 18) return plain(type.precision <= 9 ? L.INT32 : L.INT64);
      return fixed(type.precision <= 38 ? 16 : 32);
    case 'date':
    case 'null':
      return plain(L.INT32);
    case 'time':
      return plain(type.unit === 'ms' ? L.INT32 : L.INT64);
    case 'timestamp':
      return plain(L.INT64);
    case 'int96':
      return plain(L.INT96);
    case 'uuid':
      return fixed(16);
    case 'interval':
      return fixed(12);
    default:
      return type.kind === 'binary' && type.length !== undefined ? fixed(type.length) : plain(L.BYTE_ARRAY);
  }
}

export function valueTypeOf(type: ScalarType, storage = storageOf(type)): ValueType {
  const usual = { ...storage, form: FORMS[type.kind], scale: 0, precision: 0, isUtc: false };
  switch (type.kind) {
    case 'int':
      return { ...usual, form: type.signed ? L.FORM_SIGNED : L.FORM_UNSIGNED, precision: type.bits };
    case 'decimal': {
      const form = storage.physical >= L.BYTE_ARRAY ? L.FORM_BIG_DECIMAL : L.FORM_DECIMAL;
      return { ...usual, form, scale: type.scale, precision: type.precision };
    }
    case 'time':
    case 'timestamp':
      return { ...usual, scale: UNIT_DIGITS[type.unit], isUtc: type.utc };
    case 'int96':
      return { ...usual, scale: UNIT_DIGITS.ns };
    case 'interval':
      return { ...usual, scale: UNIT_DIGITS.ms };
    default:
      return usual;
  }
}
