// A page that is too large to hold, as DuckDB writes them. It is decompressed to a spill file, and read through a window.
import fs from 'node:fs';
import { SPILL_MODE } from '../../../runtime/workspace.ts';
import { withFile } from '../../../system/files.ts';
import * as L from '../layout/index.ts';
import type { LeafNode } from '../nodes.ts';
import type { ParquetDecoding } from './decoding.ts';
import { BadCompression, decompressStream } from './decompress.ts';
import type { Page } from './page-header.ts';

const SIZE_BYTES = 4;

/** Whether a page's values can be decoded from the front, a window at a time. */
export function canWindow({ encoding }: Page, node: LeafNode): boolean {
  return encoding === L.RLE_DICTIONARY || (encoding === L.PLAIN && node.leaf.type.physical !== L.BOOLEAN);
}

export class LargePage {
  readonly size: number;
  /** The offset of the first byte that has not been read. */
  offset = 0;
  readonly #decoding: ParquetDecoding;
  readonly #page: Page;
  #spill: string | undefined;

  constructor(decoding: ParquetDecoding, page: Page) {
    this.size = page.size;
    this.#decoding = decoding;
    this.#page = page;
  }

  /** `task` is room for an `INFLATE_` task. */
  async decompress(task: number): Promise<void> {
    if (this.#page.codec === L.UNCOMPRESSED) return;
    const { workspace } = this.#decoding;
    const path = workspace.spillPath();
    let size = 0;
    this.#spill = path;
    for await (const chunk of decompressStream(this.#decoding, task, this.#page)) {
      size += chunk.length;
      if (size > this.size) break;
      workspace.spilling(() => fs.appendFileSync(path, chunk, { mode: SPILL_MODE }));
      workspace.spilledBytes += chunk.length;
      await workspace.yieldAndCheckAbort();
    }
    if (size !== this.size) throw new BadCompression();
  }

  /** Fills `bytes` from an offset in the page. */
  read(bytes: Buffer, offset: number): Buffer {
    const { file, workspace } = this.#decoding;
    const spill = this.#spill;
    this.offset = offset + bytes.length;
    if (spill === undefined) return file.read(bytes, this.#page.start + offset);
    workspace.spilling(() => withFile(spill, 'r', (fd) => fs.readSync(fd, bytes, 0, bytes.length, offset)));
    return bytes;
  }

  /** The size of the levels at its start, which must be held whole. It is beyond the page if they are damaged. */
  levelsSize(node: LeafNode): number {
    if (this.#page.kind === L.DATA_PAGE_V2) return this.#page.plainSize;
    let size = 0;
    for (const maxLevel of [node.repetition, node.definition]) {
      if (maxLevel === 0) continue;
      size += SIZE_BYTES;
      if (size <= this.size) size += this.read(Buffer.alloc(SIZE_BYTES), size - SIZE_BYTES).readUInt32LE();
    }
    return size;
  }

  close(): void {
    if (this.#spill !== undefined) fs.rmSync(this.#spill, { force: true });
    this.#spill = undefined;
  }
}
