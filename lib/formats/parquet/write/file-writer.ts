// Writes Parquet files, one after the other: the chunks that tasks have encoded, and then a footer.

import fs from 'node:fs';
import { carryCrc, carryCrcOverPage } from '../../../kernel/append.ts';
import { type Heap, Region } from '../../../kernel/heap.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { KB, MB } from '../../../sizes.ts';
import { release } from '../../../system/buffers.ts';
import { fileChunks } from '../../chunks.ts';
import * as L from '../layout/index.ts';
import { ParquetModule } from '../module.ts';
import type { EncodedFile } from '../types.ts';
import type { PageCodec } from './codecs.ts';
import type { FileSchema } from './schema.ts';
import { lastFields, listField, someFields } from './thrift.ts';

const MAGIC = Buffer.from('PAR1');
const BUFFER_SIZE = 256 * KB;
/** The descriptions of more row groups than this holds wait in a spill file. */
const HELD_FOOTER = MB;
/** Readers parse it, and distrust the statistics of a writer whose version they cannot tell. It counts encoders, not releases. */
const CREATED_BY = 'rpart version 1.0.0 (build 1)';

export class FileWriter {
  readonly #workspace: Workspace;
  readonly #heap: Heap;
  readonly #module: ParquetModule;
  readonly #codec: PageCodec;
  /** The fields of `FileMetaData` before the number of rows, and after the row groups. */
  readonly #footerStart: Uint8Array;
  readonly #footerEnd: Uint8Array;
  readonly #buffer: Region;
  readonly #header: Region;
  #fd: number | undefined;
  #buffered = 0;
  #position = 0;
  #crc = 0;
  #rows = 0;
  #groupCount = 0;
  #group = { start: 0, size: 0 };
  /** The row groups' part of the footer. */
  #descriptions: Uint8Array[] = [];
  #descriptionsSize = 0;
  #spill: string | undefined;

  constructor(workspace: Workspace, schema: FileSchema, codec: PageCodec) {
    this.#workspace = workspace;
    this.#heap = workspace.heap;
    this.#module = ParquetModule.of(workspace);
    this.#codec = codec;
    this.#footerStart = someFields(0, { 1: 1, 2: schema.elements });
    const typeOrders = schema.paths.map(() => ({ field_1: {} }));
    this.#footerEnd = lastFields(4, { 6: CREATED_BY, 7: typeOrders.length > 0 ? typeOrders : undefined });
    this.#buffer = new Region(workspace.heap, BUFFER_SIZE);
    this.#header = new Region(workspace.heap, L.LONGEST_HEADER);
  }

  open(path: string): void {
    this.#fd = fs.openSync(path, 'w');
    [this.#position, this.#crc, this.#rows, this.#groupCount] = [0, 0, 0, 0];
    this.#write(MAGIC);
  }

  /** Spoils bytes that are in the heap. */
  #store(bytes: Uint8Array): void {
    fs.writeFileSync(this.#fd as number, bytes);
    this.#crc = this.#heap.holds(bytes) ? carryCrcOverPage(this.#heap.kernel, this.#crc, bytes) : carryCrc(this.#crc, bytes);
  }

  #flush(): void {
    this.#store(this.#heap.slice(this.#buffer.at, this.#buffered));
    this.#buffered = 0;
  }

  #write(bytes: Uint8Array): void {
    if (this.#buffered + bytes.length > BUFFER_SIZE) this.#flush();
    this.#position += bytes.length;
    if (bytes.length > BUFFER_SIZE) this.#store(bytes);
    else this.#buffered = this.#heap.write(this.#buffer.at + this.#buffered, bytes) - this.#buffer.at;
  }

  #describe(bytes: Uint8Array): void {
    this.#descriptions.push(bytes);
    this.#descriptionsSize += bytes.length;
    if (this.#descriptionsSize < HELD_FOOTER) return;
    this.#spill ??= this.#workspace.spillPath();
    const spill = this.#spill;
    this.#workspace.spilling(() => fs.appendFileSync(spill, Buffer.concat(this.#descriptions.splice(0))));
    this.#descriptionsSize = 0;
  }

  startRowGroup(chunkCount: number): void {
    this.#group = { start: this.#position, size: 0 };
    this.#describe(listField(chunkCount));
  }

  /** Returns the size that the page would have without compression, with its header. */
  #writePage(page: number): number {
    const heap = this.#heap;
    const encoded = heap.slice(page + L.PAGE_BYTES, heap.get(page, L.PAGE_STORED_SIZE));
    const stored = this.#codec.compress?.(encoded) ?? encoded;
    const { at } = this.#header;
    const header = heap.slice(at, this.#module.exports.putPageHeader(at, page, stored.length, carryCrc(0, stored)) - at);
    this.#write(header);
    this.#write(stored);
    if (stored !== encoded) release(stored);
    return header.length + heap.get(page, L.PAGE_SIZE);
  }

  writeChunk(chunk: number): void {
    const heap = this.#heap;
    const start = this.#position;
    let [dataStart, size] = [start, 0];
    for (let page = heap.get(chunk, L.CHUNK_PAGES); page < heap.get(chunk, L.CHUNK_PAGES_END); ) {
      size += this.#writePage(page);
      if (heap.get(page, L.PAGE_IS_DICTIONARY)) dataStart = this.#position;
      page += L.PAGE_BYTES + heap.get(page, L.PAGE_STORED_SIZE);
    }
    this.#group.size += size;
    const at = this.#header.ensure(L.LONGEST_HEADER + heap.get(heap.get(chunk, L.CHUNK_LEAF), L.LEAF_PATH_SIZE));
    const end = this.#module.exports.putColumnChunk(at, chunk, this.#codec.number, start, dataStart, this.#position, size);
    this.#describe(heap.copyOut(at, end - at));
  }

  endRowGroup(rows: number): void {
    const { start, size } = this.#group;
    this.#rows += rows;
    this.#groupCount++;
    // `total_byte_size`, `num_rows`, `file_offset` and `total_compressed_size`.
    this.#describe(lastFields(1, { 2: BigInt(size), 3: BigInt(rows), 5: BigInt(start), 6: BigInt(this.#position - start) }));
  }

  /** Writes the footer and closes the file. It is not synced. */
  async finish(): Promise<EncodedFile> {
    const start = this.#position;
    this.#write(this.#footerStart);
    this.#write(someFields(2, { 3: BigInt(this.#rows) }));
    this.#write(listField(this.#groupCount));
    if (this.#spill !== undefined) for await (const chunk of fileChunks(this.#workspace, this.#spill)) this.#write(chunk);
    for (const description of this.#descriptions) this.#write(description);
    this.#write(this.#footerEnd);
    const size = Buffer.alloc(4);
    size.writeUInt32LE(this.#position - start);
    this.#write(size);
    this.#write(MAGIC);
    this.#flush();
    this.#close();
    return { bytes: this.#position, crc32: this.#crc };
  }

  #close(): void {
    const [fd, spill] = [this.#fd, this.#spill];
    [this.#fd, this.#spill, this.#descriptions, this.#descriptionsSize] = [undefined, undefined, [], 0];
    if (fd !== undefined) fs.closeSync(fd);
    if (spill !== undefined) fs.rmSync(spill, { force: true });
  }

  free(): void {
    this.#buffer.free();
    this.#header.free();
    this.#close();
  }
}
