// Fills blocks with the cells of one leaf. The decoder does the work on any thread, and this gives it what it stops for.
import type { Heap } from '../../../kernel/heap.ts';
import * as L from '../layout/index.ts';
import type { LeafNode } from '../nodes.ts';
import { CellBlock } from './cell-block.ts';
import type { ParquetDecoding } from './decoding.ts';
import type { ColumnChunk } from './footer.ts';
import { BAD_COMPRESSION, PageLoader } from './page-loader.ts';

/** What each status that is a fault says of a column. */
export const FAULTS: Record<number, string> = {
  [L.BAD_COMPRESSION]: BAD_COMPRESSION,
  [L.BAD_LEVELS]: 'has levels that do not fit its type',
  [L.BAD_VALUES]: 'has a page whose values are cut off or malformed',
  [L.BAD_TEXT]: 'has text that is not UTF-8',
  [L.OUT_OF_RANGE]: 'has a value that is outside the range of its type',
};

export class LeafReader {
  readonly decoder: number;
  readonly block: CellBlock;
  readonly #decoding: ParquetDecoding;
  readonly #heap: Heap;
  readonly #column: string;
  readonly #pages: PageLoader;

  /** The cells of a nested column's leaves are JSON values. */
  constructor(decoding: ParquetDecoding, column: string, node: LeafNode, cursor: number, isJson: boolean) {
    const { heap } = decoding.workspace;
    this.decoder = decoding.allocations.zeroed(L.DECODER_BYTES);
    this.block = new CellBlock(decoding, cursor);
    this.#decoding = decoding;
    this.#heap = heap;
    this.#column = column;
    this.#pages = new PageLoader(decoding, column, node, this.decoder);
    decoding.module.setType(this.decoder, node.leaf.type);
    heap.set(this.decoder, L.DECODER_BLOCK, this.block.address);
    heap.set(this.decoder, L.DECODER_IS_JSON, Number(isJson));
    heap.set(this.decoder, L.DECODER_MAX_DEFINITION, node.definition);
    heap.set(this.decoder, L.DECODER_MAX_REPETITION, node.repetition);
  }

  #get(offset: number): number {
    return this.#heap.get(this.decoder, offset);
  }

  startChunk(chunk: ColumnChunk): void {
    this.#pages.startChunk(chunk);
    this.#heap.set(this.decoder, L.DECODER_ROWS, 0);
  }

  /** Whether the chunk has cells that are in no block yet. */
  get hasMore(): boolean {
    return this.#get(L.DECODER_LEFT) + this.#pages.cellsLeft > 0;
  }

  /** Whether `loadPage` must come before the decoder's next run. */
  get needsPage(): boolean {
    return this.#get(L.DECODER_LEFT) === 0;
  }

  loadPage(): Promise<void> {
    return this.#pages.loadPage();
  }

  /** Deals with what stopped the decoder. Returns whether it must run again to finish the block. */
  resume(): boolean {
    const status = this.#get(L.DECODER_STATUS);
    const fault = FAULTS[status];
    if (fault) throw this.#decoding.damaged(this.#column, fault);
    if (status === L.NEEDS_INPUT) this.#pages.moveWindow(this.#get(L.DECODER_NEEDED));
    if (status === L.NEEDS_ROOM) this.#makeRoom(this.#get(L.DECODER_NEEDED));
    if (status !== L.DECODED_BLOCK && this.hasMore) return true;
    this.block.rewind();
    return false;
  }

  /** Whatever a block has beyond what is enough belongs to its last row. */
  #makeRoom(text: number): void {
    const { block } = this;
    const { blockCells, blockText } = this.#decoding;
    const heldSize = text === 0 ? 0 : this.#get(L.DECODER_HELD_SIZE);
    this.#decoding.checkValueSize(this.#column, Math.max(heldSize, block.textSize - blockText, 2 * (block.count - blockCells)));
    if (text === 0) block.growCells();
    else block.growText(text);
  }

  close(): void {
    this.#pages.close();
  }
}
