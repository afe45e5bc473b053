// What the engine needs to know of a file format. A new format is a folder that defines one of these, and an entry in `index.ts`.

export type FormatName = 'csv' | 'tsv' | 'ndjson' | 'json' | 'lines' | 'parquet';

export interface Format {
  /** Without the dot. The first is the one that part files get. */
  extensions: readonly string[];
  /** Which of the kernel's scanners reads its rows. */
  syntax: 'csv' | 'ndjson' | 'json';
  /** Its usual separator of cells, or empty if it has none. */
  delimiter: string;
  /** Whether each record names its own fields. Otherwise all rows have the same columns, known by position. */
  isSelfDescribing: boolean;
  /** Whether a line break mostly ends a row, so that its text can be cut at one and scanned in pieces. */
  isSplittable: boolean;
  /** The format that its rows are written in, unless another is asked for. */
  writtenAs: FormatName;
  /** Whether `--to` can ask for it. */
  isTarget: boolean;
  /**
   * For a binary format with typed columns: matches the start of its files, read as Latin-1. A codec then stands between the
   * files and the engine, and `syntax` is that of the text on the engine's side.
   */
  magic?: RegExp;
}
