// Appends to files and carries their checksums on, in whichever thread.
import { withFile, writeAll } from '../system/files.ts';
import type { Kernel } from './exports/index.ts';
import * as L from './layout/index.ts';

/** Loaded on first use, since most short jobs never need it. */
let zlib: typeof import('node:zlib') | undefined;

/** Carries a CRC-32 on over some bytes. */
export function carryCrc(crc: number, bytes: Uint8Array): number {
  zlib ??= process.getBuiltinModule('node:zlib');
  return bytes.length > 0 ? zlib.crc32(bytes, crc) : crc;
}

/** The same, faster, for a page that may be overwritten. */
export function carryCrcOverPage(kernel: Kernel, crc: number, page: Uint8Array): number {
  const dropped = kernel.foldForCrc(page.byteOffset, page.length, crc) - page.byteOffset;
  return dropped === 0 ? carryCrc(crc, page) : carryCrc(0xffffffff, page.subarray(dropped));
}

/** Views of the bytes in a chain of pages. */
export function pagesFrom(view: DataView, first: number): Uint8Array[] {
  const pages: Uint8Array[] = [];
  for (let page = first; page !== 0; page = view.getInt32(page + L.PAGE_NEXT, true))
    pages.push(new Uint8Array(view.buffer, page + L.PAGE_HEAD, view.getInt32(page + L.PAGE_SIZE, true)));
  return pages;
}

/** Carries out the task that `APPEND_PREFIX` and its neighbours lay out. The pages are spoilt. */
export function appendFiles(kernel: Kernel, memory: WebAssembly.Memory, task: number): void {
  const view = new DataView(memory.buffer);
  const get = (base: number, offset: number): number => view.getUint32(base + offset, true);
  const prefix = Buffer.from(view.buffer, get(task, L.APPEND_PREFIX), get(task, L.APPEND_PREFIX_SIZE)).toString();
  const head = new Uint8Array(view.buffer, get(task, L.APPEND_HEAD), get(task, L.APPEND_HEAD_SIZE));
  try {
    for (let index = 0; index < get(task, L.APPEND_COUNT); index++) {
      const file = task + L.APPEND_FILES + index * L.FILE_BYTES;
      const pages = pagesFrom(view, get(file, L.FILE_PAGES));
      const isNew = get(file, L.FILE_IS_NEW) !== 0;
      let [crc, written] = isNew ? [carryCrc(0, head), head.length] : [get(file, L.FILE_CRC), 0];
      withFile(prefix + get(file, L.FILE_NUMBER), 'a', (fd) => writeAll(fd, isNew ? [head, ...pages] : pages));
      for (const page of pages) {
        crc = carryCrcOverPage(kernel, crc, page);
        written += page.length;
      }
      view.setUint32(file + L.FILE_CRC, crc, true);
      view.setUint32(file + L.FILE_WRITTEN, written, true);
    }
  } catch (error) {
    view.setInt32(task + L.APPEND_ERRNO, (error as NodeJS.ErrnoException).errno || -1, true);
  }
}
