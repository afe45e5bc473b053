// What a table is made of.

import type { Dataset } from '../../dataset/dataset.ts';
import type { PartEntry } from '../../dataset/manifest.ts';
import type { Chunks } from '../../formats/chunks.ts';
import type { RowTextOptions } from '../../formats/parquet/types.ts';
import type { Origin } from '../../formats/scan/driver.ts';
import type { RowChecks } from '../../formats/scan/row-program.ts';
import type { Schema } from '../../formats/schema.ts';
import type { NamedMember } from './struct-members.ts';

/** Rows of one schema: a file, a stream, or a whole dataset. */
export interface TableSource {
  name: string;
  schema: Schema;
  /** The key columns that its paths give values to. */
  pathColumns: string[];
  /** With `--path-keys`: the keys of the directories that the input was named inside. */
  outerKeys?: { columns: string[]; values: string[] };
  /** With `--filename`: the path of the file that a part is, starting with the input as it was given. */
  filenameOf?(part: Part): string;
  /** As stored. Infinity if unknown. */
  bytes: number;
  dataset?: Dataset;
  /** `once` for a pipe or a stream. `plain` for a file whose text is stored as it is scanned, so that a second pass costs little. */
  access?: 'once' | 'plain';
  /** Present for text that people and other programs wrote. A source without it is trusted. */
  checks?: RowChecks;
  /** The members of Parquet structs that the job names. Its rows have a cell for each, after those of its columns. */
  members?: NamedMember[];
  parts(): Iterable<Part>;
}

/** What a scan needs of a Parquet file, which may leave the rest undecoded. */
export type ScanNeeds = Pick<RowTextOptions, 'columns' | 'share' | 'accepts' | 'quotesBlankRows'>;

/** One file or stream. */
export interface Part {
  source: TableSource;
  /** The key in its path. */
  values: string[];
  bytes: number;
  entry?: PartEntry;
  /** `again` says that it will be opened once more, which a pipe must prepare for. */
  open(again: boolean, needs?: ScanNeeds): Promise<Body>;
  /** The start of its body. */
  peek(size: number): Promise<Buffer>;
}

/** The text after a part's head. */
export interface Body {
  chunks: Chunks;
  origin: Origin;
  /** The blank lines in the head. */
  blanks: number;
  byteCounter: ByteCounter;
  /** Where the text starts in the file that `origin` names, if it lies there. Transcoded text does not, whatever this says. */
  offset?: number;
  /** The path of the archive that holds the text. `origin` then names no file. */
  archive?: string;
  /** Whether it goes on with the file of the body before, which is then not counted again. */
  isContinuation?: boolean;
  /** Hears of offsets in the text at which a row starts, once the rows before have been taken. */
  onRowBoundary?(offset: number): void;
}

/** Counts the stored bytes that have gone by. */
export class ByteCounter {
  #bytes = 0;

  async *count(chunks: Chunks): AsyncGenerator<Buffer> {
    const source = chunks[Symbol.asyncIterator]();
    try {
      for (let next = await source.next(); !next.done; next = await source.next(yield next.value))
        this.#bytes += next.value.length;
    } finally {
      await source.return?.();
    }
  }

  add(bytes: number): void {
    this.#bytes += bytes;
  }

  /** The bytes since the last call. */
  collect(): number {
    const bytes = this.#bytes;
    this.#bytes = 0;
    return bytes;
  }
}
