// The two ways in which a schema says what a column means: the logical type, and the converted type that came before it.
import { ConvertedTypes } from 'hyparquet/src/constants.js';
import type { ColumnType } from './types.ts';

/** The members of the union `LogicalType`. */
export const LOGICAL = {
  text: 1,
  map: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  time: 7,
  timestamp: 8,
  int: 10,
  null: 11,
  json: 12,
  bson: 13,
  uuid: 14,
  float16: 15,
  variant: 16,
} as const;

/** The members of the union `TimeUnit`, from 1. */
export const TIME_UNITS = ['ms', 'us', 'ns'] as const;

export const REQUIRED = 0;
export const OPTIONAL = 1;
export const REPEATED = 2;

type ConvertedName = (typeof ConvertedTypes)[number];

export function convertedNumber(name: ConvertedName): number {
  return ConvertedTypes.indexOf(name);
}

const CONVERTED_SCALARS: [ConvertedName, ColumnType][] = [
  ['UTF8', 'text'],
  ['ENUM', 'enum'],
  ['DATE', 'date'],
  ['TIME_MILLIS', 'time(ms,utc)'],
  ['TIME_MICROS', 'time(us,utc)'],
  ['TIMESTAMP_MILLIS', 'timestamp(ms,utc)'],
  ['TIMESTAMP_MICROS', 'timestamp(us,utc)'],
  ['UINT_8', 'uint8'],
  ['UINT_16', 'uint16'],
  ['UINT_32', 'uint32'],
  ['UINT_64', 'uint64'],
  ['INT_8', 'int8'],
  ['INT_16', 'int16'],
  ['JSON', 'json'],
  ['BSON', 'bson'],
  ['INTERVAL', 'interval'],
];

/** For the scalars that have no parameters, and that their physical type does not already say. */
export const TYPE_OF_CONVERTED = new Map(CONVERTED_SCALARS.map(([name, type]) => [convertedNumber(name), type]));
export const CONVERTED_OF_TYPE = new Map(CONVERTED_SCALARS.map(([name, type]) => [type, convertedNumber(name)]));
