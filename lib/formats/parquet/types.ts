// What the rest of the engine sees of Parquet. Rows are text on this side: the codec turns them into pages and back.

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
}

/** What a file says of one column in one row group. Anything that is missing is unknown. */
export interface ColumnStatistics {
  nulls?: number;
  /**
   * No cell is below `min` or above `max`, though none need equal them. Under `number` cells compare by value, and NaN
   * is not covered. Under `text` the cells' texts compare by code point. A `time` is a date or a timestamp with a year of
   * four digits.
   */
  bounds?: { order: 'number' | 'text' | 'time'; min: string; max: string };
}

export interface RowGroup {
  rows: number;
  /** Takes an index into the file's columns. */
  statistics(column: number): ColumnStatistics;
}

/** A field of a struct column, or of a struct in that, by the index of each field on the way. */
export interface StructMember {
  column: number;
  path: number[];
}

export interface RowTextOptions {
  /** Each gets a cell after those of the file's columns, and counts as one more column. */
  members?: readonly StructMember[];
  /** The indexes of the columns that are needed. The others may be empty in every row. By default, all. */
  columns?: readonly number[];
  /** Takes only the row groups that have at least `start` stored bytes before them, and fewer than `end`. */
  share?: { start: number; end: number };
  /** Whether to read a row group. By default, all are read. */
  accepts?(group: RowGroup): boolean;
  /** Quotes the first cell of a row that would be blank, as plain CSV must. Its null then reads as an empty string. */
  quotesBlankRows?: boolean;
  /** Hears how many stored bytes have been read or passed over. */
  onProgress?(bytes: number): void;
  /** For the pages and the cells in hand. */
  memory: number;
  /** A larger value is bad data. */
  maxRecord: number;
}

/** A file of uncompressed CSV that is to become Parquet. Every line is a row, even a blank one. */
export interface TextFileToEncode {
  path: string;
  /** The number of bytes before the first row, and in all. */
  head: number;
  bytes: number;
}

export interface StagedColumn {
  name: string;
  /**
   * What is known of its type. The values must fit a type that the user has `declared`, in any spelling, or that the
   * `dataset` has, unchanged. If they do not fit the type that they had in the `input`, another is inferred.
   * A declared `timestamp` is in UTC if the values have zones, unless it `isStored` in a dataset already.
   */
  given?: { type: ColumnType; by: 'declared' | 'dataset' | 'input'; isStored?: boolean };
  /** Whether `""` is the empty string. Otherwise it is null, as an empty cell is. */
  hasEmptyStrings: boolean;
  /** Whether a cell in quotes is a string, whatever it looks like. */
  quotesStrings: boolean;
  hasDecimalComma: boolean;
  /** Whether its values must read back in the same spelling, which can make it text, or it is to be noted if they do not. */
  spelling?: 'kept' | 'watched';
}

export interface StagedTable<File extends TextFileToEncode = TextFileToEncode> {
  columns: readonly StagedColumn[];
  /** May be called several times. */
  files(): Iterable<File>;
}

export interface EncodedColumn {
  type: ColumnType;
  /** Whether it was watched, and a value reads back in another spelling. */
  isRespelled: boolean;
}

export interface EncodedFile {
  bytes: number;
  crc32: number;
}
