// What the rest of the engine sees of Parquet. Rows are text on this side: the codec turns them into pages and back.
import type { Chunks } from '../chunks.ts';

/**
 * A column's type in its one spelling, so that equal types are equal strings: `text`, `int`, `decimal(18,2)`,
 * `timestamp(ms,utc)`, `list<struct<"a":int32>>`. `column-type.ts` has them all.
 */
export type ColumnType = string;

/** How JSON shows a value that is not null: in quotes, as it is (a number, `true`, `NaN`), or as an array or object. */
export type JsonForm = 'string' | 'token' | 'nested';

export interface ParquetColumn {
  name: string;
  type: ColumnType;
  json: JsonForm;
}

/** What a file says of one column in one row group. Anything that is missing is unknown. */
export interface ColumnStatistics {
  nulls?: number;
  /**
   * No cell is below `min` or above `max`, though none need equal them. Under `number` cells compare by value, and NaN
   * is not covered. Under `text` the cells' texts compare by code point.
   */
  bounds?: { order: 'number' | 'text'; min: string; max: string };
}

export interface RowGroup {
  rows: number;
  /** The size of its pages once they are decompressed. */
  bytes: number;
  /** Takes an index into the file's columns. */
  statistics(column: number): ColumnStatistics;
}

export interface TextOptions {
  /** The indexes of the columns to decode. The others are empty in every row. By default, all. */
  columns?: readonly number[];
  /** The indexes of the row groups to read, in this order. By default, all. */
  rowGroups?: readonly number[];
  /** Taken from the heap's zone while the text is read. */
  memory: number;
}

/** A file whose footer has been read. It holds no descriptor. */
export interface ParquetFile {
  columns: ParquetColumn[];
  rows: number;
  rowGroups: RowGroup[];
  /**
   * Standard CSV in valid UTF-8, with no header, in chunks of whole rows that each end in LF. Null is an empty cell, so a
   * row may be blank. The empty string is `""`, and a nested value is its JSON text. Other cells have quotes only if
   * they hold a comma, a quote or a line break.
   */
  text(options: TextOptions): Chunks;
}

/** Uncompressed rows that the part writer has staged. Every line of CSV is a row, even a blank one. */
export interface StagedFile {
  path: string;
  /** The number of bytes before the first row. */
  head: number;
  rows: number;
}

export interface StagedColumn {
  /** In NDJSON, the name of a top-level member. Members that no column names are left out. */
  name: string;
  /** Where it is missing, the type is inferred. */
  type?: ColumnType;
  /**
   * Whether the user chose the type. Then any spelling of a value fits (`007`, `+5`, `TRUE`, a JSON string of digits), and
   * a number is rounded to the nearest double. Otherwise a value fits only if inference could have given it this type.
   */
  isDeclared?: boolean;
  /** Whether `""` in CSV is the empty string. Otherwise it is null, as an empty cell is. */
  hasEmptyStrings?: boolean;
}

export interface StagedTable {
  format: 'csv' | 'ndjson';
  columns: readonly StagedColumn[];
  /** Taken from the heap's zone during the work. */
  memory: number;
}

/** What the values of one column have in common. It survives JSON, and `mergeEvidence` joins that of several sets of files. */
export interface Evidence {
  /** A bit for each kind of value that was seen. */
  kinds: number;
  /** The most digits that a number had before its point, and after it. */
  wholeDigits: number;
  scale: number;
}

export type PageCompression = 'snappy' | 'gzip' | 'zstd' | 'none';

export interface FileToEncode extends StagedFile {
  /** The Parquet file to create. */
  target: string;
}

export interface EncodeOptions<File> extends StagedTable {
  /** One for each column, from `chooseTypes`. */
  types: readonly ColumnType[];
  compression: PageCompression;
  /** Called as each file is closed, in any order. The file has not been synced. */
  onEncoded(file: File, result: { bytes: number; crc32: number }): void;
}
