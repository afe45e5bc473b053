// Reads a Parquet file as text, for the one scanner.
import type { Workspace } from '../../../runtime/workspace.ts';
import { typeName } from '../column-type.ts';
import { leavesOf, type SchemaNode } from '../nodes.ts';
import type { ColumnStatistics, ParquetColumn, TextOptions } from '../types.ts';
import { Decoding } from './decoding.ts';
import { type ColumnChunk, Footer, type StoredRowGroup } from './footer.ts';
import { RowReader } from './row-reader.ts';
import { typeOfNode } from './schema.ts';
import { statisticsOf } from './statistics.ts';
import { StoredFile } from './stored-file.ts';

export class ParquetFile {
  readonly columns: ParquetColumn[];
  readonly #file: StoredFile;
  readonly #footer: Footer;
  /** For each column, the index of its first leaf, and then the number of leaves. */
  readonly #firstLeaves = [0];

  /** Reads the schema. The descriptor stays the caller's, and must be open for as long as this is used. */
  constructor(fd: number, name: string) {
    this.#file = new StoredFile(fd, name);
    this.#footer = new Footer(this.#file);
    this.columns = this.#footer.columns.map((node) => ({ name: node.name, type: typeName(typeOfNode(node)) }));
    for (const node of this.#footer.columns) this.#firstLeaves.push((this.#firstLeaves.at(-1) as number) + leavesOf(node).length);
  }

  /** As the footer says. */
  countRows(): number {
    let count = 0;
    for (const { rows } of this.#footer.rowGroups()) count += rows;
    return count;
  }

  #chunksOf({ chunks }: StoredRowGroup, column: number): ColumnChunk[] {
    return chunks.slice(this.#firstLeaves[column], this.#firstLeaves[column + 1]);
  }

  #statistics(decoding: Decoding, group: StoredRowGroup, column: number): ColumnStatistics {
    const { leaf } = this.#footer.columns[column] as SchemaNode;
    return leaf ? statisticsOf(decoding, leaf.type, this.#chunksOf(group, column)[0]?.statistics) : {};
  }

  /** One column is always decoded, so that no row is made on the footer's word alone. */
  #wanted(asked: readonly number[] | undefined): number[] {
    const nodes = this.#footer.columns;
    if (!asked || nodes.length === 0) return [...nodes.keys()];
    if (asked.length > 0) return asked.toSorted((a, b) => a - b);
    const cheapest = nodes.findIndex(({ leaf }) => leaf?.type.width);
    return [Math.max(cheapest, 0)];
  }

  /**
   * Standard CSV in valid UTF-8, with no header, in chunks of whole rows that each end in LF. Null is an empty cell, so a
   * row may be blank. The empty string is `""`, and a nested value is its JSON text. Other cells have quotes only if they
   * hold a comma, a quote or a line break.
   */
  async *text(workspace: Workspace, options: TextOptions): AsyncGenerator<Buffer> {
    const { share = { start: 0, end: Infinity }, accepts, onProgress, quotesBlankRows = false } = options;
    const nodes = this.#footer.columns;
    const wanted = this.#wanted(options.columns);
    const leafCount = wanted.flatMap((column) => leavesOf(nodes[column] as SchemaNode)).length;
    const decoding = new Decoding(workspace, this.#file, this.#footer.start, leafCount, options);
    let reader: RowReader | undefined;
    let position = 0;
    try {
      for (const group of this.#footer.rowGroups()) {
        const { rows } = group;
        const bytes = group.chunks.reduce((sum, { storedSize }) => sum + storedSize, 0);
        if (position >= share.end) return;
        const isBefore = position < share.start;
        position += bytes;
        if (isBefore) continue;
        const statistics = (column: number): ColumnStatistics => this.#statistics(decoding, group, column);
        if (accepts?.({ rows, statistics }) === false) {
          onProgress?.(bytes);
          await workspace.yieldAndCheckAbort();
          continue;
        }
        reader ??= new RowReader(decoding, nodes, wanted);
        const chunks = wanted.flatMap((column) => this.#chunksOf(group, column));
        for await (const [text, count] of reader.read(rows, chunks, quotesBlankRows)) {
          onProgress?.(Math.floor((bytes * count) / rows));
          yield text;
        }
      }
    } finally {
      reader?.close();
      decoding.allocations.free();
    }
  }
}
