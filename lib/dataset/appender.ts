// Shares out the writing of pages among the threads. The system's copying is most of the work of partitioning.

import * as L from '../kernel/layout/index.ts';
import type { Task } from '../kernel/threads.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { clamp } from '../sizes.ts';

/** A staged file that is being written. */
export interface OpenPart {
  readonly number: number;
  readonly staged: string;
  bytes: number;
  crc: number;
  /** Bytes that wait in a side file until they make a whole member of the compression. */
  waiting: number;
  isNew: boolean;
}

/** A file, and the first of the pages that it is to get. */
export type PendingAppend = [part: OpenPart, pages: number];

/** A few megabytes at most, so that the threads end together. */
const FILES_PER_TASK = 64;
const TASKS_PER_THREAD = 4;

function systemError(errno: number): NodeJS.ErrnoException {
  const code = process.getBuiltinModule('node:util').getSystemErrorName(errno);
  return Object.assign(new Error(code), { code, errno, syscall: 'write' });
}

export class Appender {
  readonly #workspace: Workspace;
  /** What every task starts with. */
  readonly #template: number;
  readonly #running: { address: number; parts: OpenPart[]; task: Task }[] = [];

  /** A file's path is `prefix` and its number. A new one gets `head` first. */
  constructor(workspace: Workspace, prefix: string, head: Buffer) {
    const { heap } = workspace;
    const name = Buffer.from(prefix);
    this.#workspace = workspace;
    this.#template = heap.allocateZeroed(L.APPEND_FILES + name.length + head.length);
    const at = this.#template + L.APPEND_FILES;
    heap.write(heap.write(at, name), head);
    heap.set(this.#template, L.APPEND_PREFIX, at);
    heap.set(this.#template, L.APPEND_PREFIX_SIZE, name.length);
    heap.set(this.#template, L.APPEND_HEAD, at + name.length);
    heap.set(this.#template, L.APPEND_HEAD_SIZE, head.length);
  }

  /** Starts on up to `count` different files. Their pages are in use, and their sizes out of date, until `waitForWrites`. */
  async start(files: Iterable<PendingAppend>, count: number): Promise<void> {
    const most = TASKS_PER_THREAD * this.#workspace.threads.count;
    const perTask = clamp(Math.ceil(count / most), 1, FILES_PER_TASK);
    const batch: PendingAppend[] = [];
    await this.waitForWrites();
    for (const file of files) {
      if (batch.push(file) < perTask) continue;
      await this.waitForWrites(most - 1);
      this.#submit(batch.splice(0));
    }
    if (batch.length > 0) this.#submit(batch);
  }

  #submit(files: PendingAppend[]): void {
    const { heap, threads } = this.#workspace;
    const address = heap.allocate(L.APPEND_FILES + files.length * L.FILE_BYTES);
    heap.kernel.copy(address, this.#template, L.APPEND_FILES);
    heap.set(address, L.APPEND_COUNT, files.length);
    files.forEach(([part, pages], index) => {
      const file = address + L.APPEND_FILES + index * L.FILE_BYTES;
      heap.set(file, L.FILE_NUMBER, part.number);
      heap.set(file, L.FILE_IS_NEW, Number(part.isNew));
      heap.set(file, L.FILE_PAGES, pages);
      heap.set(file, L.FILE_CRC, part.crc);
    });
    this.#running.push({ address, parts: files.map(([part]) => part), task: threads.submit('appendFiles', address) });
  }

  /** Waits until no more than `leaving` tasks are left, and does those that no worker has taken. */
  async waitForWrites(leaving = 0): Promise<void> {
    const { heap, threads } = this.#workspace;
    for (let next = this.#running[0]; next && this.#running.length > leaving; next = this.#running[0]) {
      const { address, parts, task } = next;
      this.#running.shift();
      await threads.finish(task);
      if (heap.get(address, L.APPEND_ERRNO) !== 0) throw systemError(heap.get(address, L.APPEND_ERRNO));
      parts.forEach((part, index) => {
        const file = address + L.APPEND_FILES + index * L.FILE_BYTES;
        part.crc = heap.get(file, L.FILE_CRC) >>> 0;
        part.bytes += heap.get(file, L.FILE_WRITTEN);
        part.isNew = false;
      });
      heap.free(address);
      await this.#workspace.yieldAndCheckAbort();
    }
  }

  free(): void {
    for (const { task } of this.#running.splice(0)) this.#workspace.threads.cancel(task);
    this.#workspace.heap.free(this.#template);
  }
}
