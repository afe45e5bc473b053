// Makes rows of CSV from some of a file's columns.
import type { Region } from '../../../kernel/heap.ts';
import { clamp, MB } from '../../../sizes.ts';
import * as L from '../layout/index.ts';
import type { SchemaNode } from '../nodes.ts';
import { BlockFiller } from './block-filler.ts';
import { ColumnReader } from './column-reader.ts';
import type { ParquetDecoding } from './decoding.ts';
import type { ColumnChunk } from './footer.ts';

/** A blank row may get two quotes. */
const QUOTES = 2;

export class RowReader {
  readonly #decoding: ParquetDecoding;
  readonly #columns: ColumnReader[];
  readonly #cursors: number;
  readonly #leadingCommas: number;
  /** The most bytes of a row that are in no cell. */
  readonly #rowOverhead: number;
  readonly #filler: BlockFiller;
  readonly #text: Region;

  /** `wanted` are indexes into `nodes`, in ascending order. The other columns are left empty. */
  constructor(decoding: ParquetDecoding, nodes: readonly SchemaNode[], wanted: readonly number[]) {
    this.#decoding = decoding;
    this.#cursors = decoding.allocations.zeroed(wanted.length * L.CURSOR_BYTES);
    this.#columns = wanted.map((column, index) => {
      const cursor = this.#cursors + index * L.CURSOR_BYTES;
      decoding.workspace.heap.set(cursor, L.CURSOR_EXTRA, (wanted[index + 1] ?? nodes.length) - column);
      return new ColumnReader(decoding, nodes[column] as SchemaNode, cursor);
    });
    this.#leadingCommas = wanted[0] ?? 0;
    this.#rowOverhead = nodes.length + QUOTES;
    this.#filler = new BlockFiller(decoding);
    this.#text = decoding.allocations.region();
  }

  /** Reads one row group. `chunks` are those of the wanted columns' leaves. Each text is borrowed until the next. */
  async *read(rowCount: number, chunks: readonly ColumnChunk[], quotesBlankRows: boolean): AsyncGenerator<[Buffer, number]> {
    const columns = this.#columns;
    const startFilling = (): Promise<void> => this.#filler.start(columns.flatMap(({ drainedLeaves }) => drainedLeaves));
    columns.flatMap(({ leaves }) => leaves).forEach((leaf, index) => void leaf.startChunk(chunks[index] as ColumnChunk));
    await startFilling();
    for (let left = rowCount; left > 0; ) {
      await this.#filler.finish();
      const rows = this.#readyRows(left);
      const text = this.#interleave(rows, quotesBlankRows);
      left -= rows;
      const unfinished = left === 0 && columns.find(({ isFinished }) => !isFinished);
      if (unfinished) throw this.#decoding.damaged(unfinished.name, 'has more rows than its row group');
      await startFilling();
      yield [text, rows];
    }
  }

  #readyRows(left: number): number {
    let rows = clamp(MB / this.#rowOverhead, 1, left);
    for (const column of this.#columns) {
      rows = Math.min(rows, column.readyRows());
      if (rows === 0) throw this.#decoding.damaged(column.name, 'has fewer rows than its row group');
    }
    return rows;
  }

  #interleave(rows: number, quotesBlankRows: boolean): Buffer {
    const { workspace, module } = this.#decoding;
    const size = this.#columns.reduce((sum, { block }) => sum + block.sizeOfNext(rows), rows * this.#rowOverhead);
    const start = this.#text.ensure(size);
    const cursorsEnd = this.#cursors + this.#columns.length * L.CURSOR_BYTES;
    const end = module.exports.interleave(start, this.#cursors, cursorsEnd, this.#leadingCommas, rows, quotesBlankRows);
    return workspace.heap.slice(start, end - start);
  }

  close(): void {
    this.#filler.cancel();
    for (const { leaves } of this.#columns) for (const leaf of leaves) leaf.close();
  }
}
