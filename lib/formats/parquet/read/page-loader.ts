// Brings the pages of one leaf into memory, and points its decoder at them.
import { carryCrc } from '../../../kernel/append.ts';
import type { Heap, Region } from '../../../kernel/heap.ts';
import { refit } from '../allocations.ts';
import * as L from '../layout/index.ts';
import type { LeafNode } from '../nodes.ts';
import type { ParquetDecoding } from './decoding.ts';
import { BadCompression, checksumOf, decompressWhole, isModuleCodec, setInflation } from './decompress.ts';
import type { ColumnChunk } from './footer.ts';
import { canWindow, LargePage } from './large-page.ts';
import { type Page, readPageHeader } from './page-header.ts';

/** Caching the texts of a larger dictionary would be slower than printing them. */
const MAX_CACHED_ENTRIES = 16384;
const ADDRESS_BYTES = 4;

export const BAD_COMPRESSION = 'has a page that cannot be decompressed';

export class PageLoader {
  /** The cells in the pages that are still to be loaded. */
  cellsLeft = 0;
  readonly #decoding: ParquetDecoding;
  readonly #heap: Heap;
  readonly #column: string;
  readonly #node: LeafNode;
  readonly #decoder: number;
  /** The page as it is stored, or else the window on a large page. */
  readonly #stored: Region;
  readonly #page: Region;
  /** The dictionary's page, and what is made of it: the addresses of the entries, and the cache of their texts. */
  readonly #dictionary: Region;
  readonly #entries: Region;
  #codec = 0;
  #position = 0;
  #large: LargePage | undefined;

  constructor(decoding: ParquetDecoding, column: string, node: LeafNode, decoder: number) {
    this.#decoding = decoding;
    this.#heap = decoding.workspace.heap;
    this.#column = column;
    this.#node = node;
    this.#decoder = decoder;
    this.#stored = decoding.allocations.region();
    this.#page = decoding.allocations.region();
    this.#dictionary = decoding.allocations.region();
    this.#entries = decoding.allocations.region();
  }

  startChunk({ codec, cells, start }: ColumnChunk): void {
    [this.#codec, this.cellsLeft, this.#position] = [codec, cells, start];
    this.#set(L.DECODER_DICTIONARY_COUNT, 0);
  }

  #set(offset: number, value: number): void {
    this.#heap.set(this.#decoder, offset, value);
  }

  #damaged(problem: string, cause?: unknown): Error {
    return this.#decoding.damaged(this.#column, problem, cause);
  }

  /** Fits a region to a size, at the cost of the memory that all leaves share. Returns that many bytes of it. */
  #take(region: Region, size: number): Buffer {
    const before = region.size;
    refit(region, size);
    this.#decoding.spareMemory -= region.size - before;
    return this.#heap.slice(region.at, size);
  }

  /** Loads the next data page, and the dictionary if that comes first. */
  async loadPage(): Promise<void> {
    this.close();
    try {
      const page = await this.#nextDataPage();
      if (page.count > this.cellsLeft) throw this.#damaged('has more values than its footer says');
      await (this.#isTooLarge(page) ? this.#loadWindow(page) : this.#loadWhole(page));
      this.cellsLeft -= page.count;
      this.#set(L.DECODER_IS_NEW_PAGE, 1);
      this.#set(L.DECODER_LEFT, page.count);
      this.#set(L.DECODER_ENCODING, page.encoding);
      this.#set(L.DECODER_REPETITIONS_SIZE, page.repetitionsSize);
      this.#set(L.DECODER_DEFINITIONS_SIZE, page.definitionsSize);
    } catch (error) {
      throw error instanceof BadCompression ? this.#damaged(BAD_COMPRESSION, error.cause) : error;
    }
  }

  async #nextDataPage(): Promise<Page> {
    while (true) {
      const page = readPageHeader(this.#decoding, this.#column, this.#node, this.#codec, this.#position);
      this.#position = page.start + page.storedSize;
      if (page.kind === L.DICTIONARY_PAGE) await this.#loadDictionary(page);
      else if (page.count > 0) return page;
      else await this.#decoding.workspace.yieldAndCheckAbort();
    }
  }

  #isTooLarge(page: Page): boolean {
    const { spareMemory, windowSize } = this.#decoding;
    const storedSize = page.codec === L.UNCOMPRESSED ? 0 : page.storedSize;
    const growth = Math.max(page.size - this.#page.size, 0) + Math.max(storedSize - this.#stored.size, 0);
    return growth > Math.max(spareMemory, 0) && page.size > 2 * windowSize && canWindow(page, this.#node);
  }

  #checkCrc({ crc }: Page, actual: number): void {
    if (crc !== undefined && crc >>> 0 !== actual) throw this.#damaged('has a page that does not match its checksum');
  }

  /** Makes `bytes` the decompressed page, unless `mayDefer` lets the decoder's task do it. */
  async #read(page: Page, bytes: Buffer, mayDefer: boolean): Promise<void> {
    const { codec, plainSize } = page;
    const task = this.#decoder + L.DECODER_INFLATE;
    const stored = codec === L.UNCOMPRESSED ? bytes : this.#take(this.#stored, page.storedSize);
    this.#decoding.pages.read(stored, page.start);
    if (page.crc !== undefined) this.#checkCrc(page, carryCrc(0, stored));
    if (stored !== bytes) {
      const [input, output] = [stored.subarray(plainSize), bytes.subarray(plainSize)];
      this.#heap.write(bytes.byteOffset, stored.subarray(0, plainSize));
      if (mayDefer && isModuleCodec(codec)) return setInflation(this.#decoding, task, codec, input, output);
      await decompressWhole(this.#decoding, task, codec, input, output);
    }
    this.#heap.set(task, L.INFLATE_CODEC, L.UNCOMPRESSED);
  }

  async #loadDictionary(page: Page): Promise<void> {
    const { count, size } = page;
    const { width } = this.#node.leaf.type;
    const hasTooFew = (): Error => this.#damaged('has a dictionary with fewer entries than it claims');
    if (count * (width || ADDRESS_BYTES) > size) throw hasTooFew();
    await this.#read(page, this.#take(this.#dictionary, size), false);
    const addressesSize = width === 0 ? count * ADDRESS_BYTES : 0;
    const isCached = count <= MAX_CACHED_ENTRIES && count * L.CACHED_BYTES <= this.#entries.size + this.#decoding.spareMemory;
    const entries = this.#take(this.#entries, addressesSize + (isCached ? count * L.CACHED_BYTES : 0)).fill(0, addressesSize);
    this.#set(L.DECODER_DICTIONARY, this.#dictionary.at);
    this.#set(L.DECODER_DICTIONARY_END, this.#dictionary.at + size);
    this.#set(L.DECODER_DICTIONARY_COUNT, count);
    this.#set(L.DECODER_ENTRIES, entries.byteOffset);
    this.#set(L.DECODER_CACHE, isCached ? entries.byteOffset + addressesSize : 0);
    if (!this.#decoding.module.exports.indexDictionary(this.#decoder)) throw hasTooFew();
  }

  #pointAt(size: number, hasMore: boolean): void {
    this.#set(L.DECODER_PAGE, this.#page.at);
    this.#set(L.DECODER_PAGE_END, this.#page.at + size);
    this.#set(L.DECODER_VALUE_ROOM, this.#page.at + size);
    this.#set(L.DECODER_HAS_MORE, Number(hasMore));
  }

  async #loadWhole(page: Page): Promise<void> {
    const buildsValues = page.encoding === L.DELTA_BYTE_ARRAY || page.encoding === L.BYTE_STREAM_SPLIT;
    const room = this.#take(this.#page, buildsValues ? 2 * page.size : page.size);
    await this.#read(page, room.subarray(0, page.size), true);
    this.#pointAt(page.size, false);
  }

  async #loadWindow(page: Page): Promise<void> {
    const task = this.#decoder + L.DECODER_INFLATE;
    if (page.crc !== undefined) this.#checkCrc(page, await checksumOf(this.#decoding, page));
    const large = new LargePage(this.#decoding, page);
    this.#large = large;
    await large.decompress(task);
    this.#heap.set(task, L.INFLATE_CODEC, L.UNCOMPRESSED);
    const levelsSize = large.levelsSize(this.#node);
    if (levelsSize > page.size) throw this.#damaged('has levels that are larger than their page');
    const size = Math.min(levelsSize + this.#decoding.windowSize, page.size);
    large.read(this.#take(this.#page, size), 0);
    this.#pointAt(size, size < page.size);
  }

  /** Moves the window on a large page to the next value, which takes `needed` bytes if it is large. */
  moveWindow(needed: number): void {
    const large = this.#large as LargePage;
    const values = this.#decoder + L.DECODER_VALUES;
    const offset = large.offset - (this.#heap.get(values, L.STREAM_END) - this.#heap.get(values, L.STREAM_AT));
    const left = large.size - offset;
    if (needed > left) throw this.#damaged('has a value that is larger than its page');
    this.#decoding.checkValueSize(this.#column, needed);
    const window = large.read(this.#take(this.#stored, Math.min(needed + this.#decoding.windowSize, left)), offset);
    this.#heap.set(values, L.STREAM_AT, window.byteOffset);
    this.#heap.set(values, L.STREAM_END, window.byteOffset + window.length);
    this.#set(L.DECODER_HAS_MORE, Number(window.length < left));
  }

  close(): void {
    this.#large?.close();
    this.#large = undefined;
  }
}
