// Runs the decoders of some leaves until their blocks are full, on as many threads as there are.
import type { Task } from '../../../kernel/threads.ts';
import * as L from '../layout/index.ts';
import type { ParquetDecoding } from './decoding.ts';
import type { LeafReader } from './leaf-reader.ts';

/** Columns differ in cost, so there are more tasks than threads. */
const TASKS_PER_THREAD = 8;
const LIST_BYTES = L.LIST_SCRATCH + L.SCRATCH_BYTES;

export class BlockFiller {
  readonly #decoding: ParquetDecoding;
  readonly #lists: number[] = [];
  #running: LeafReader[] = [];
  #tasks: Task[] = [];

  constructor(decoding: ParquetDecoding) {
    this.#decoding = decoding;
  }

  /** Empties their blocks, and sets the workers to fill them. */
  start(leaves: LeafReader[]): Promise<void> {
    for (const leaf of leaves) leaf.block.clear();
    return this.#submit(leaves);
  }

  async #submit(leaves: LeafReader[]): Promise<void> {
    const { workspace, module, allocations } = this.#decoding;
    const { heap, threads } = workspace;
    for (const leaf of leaves) if (leaf.needsPage) await leaf.loadPage();
    const count = Math.min(leaves.length, threads.started ? TASKS_PER_THREAD * threads.count : 1);
    while (this.#lists.length < count) this.#lists.push(allocations.zeroed(LIST_BYTES));
    // List i has the leaves i, i + count, and so on.
    leaves.forEach(({ decoder }, index) => {
      if (index < count) heap.set(this.#lists[index] as number, L.LIST_FIRST, decoder);
      heap.set(decoder, L.DECODER_NEXT, leaves[index + count]?.decoder ?? 0);
    });
    this.#running = leaves;
    this.#tasks = this.#lists.slice(0, count).map((list) => module.submit('decodeAll', list));
  }

  async finish(): Promise<void> {
    const { workspace } = this.#decoding;
    while (this.#running.length > 0) {
      // The workers take tasks from the front.
      while (this.#tasks.length > 0) await workspace.threads.finish(this.#tasks.pop() as Task);
      await workspace.yieldAndCheckAbort();
      await this.#submit(this.#running.filter((leaf) => leaf.resume()));
    }
  }

  cancel(): void {
    for (const task of this.#tasks.splice(0)) this.#decoding.workspace.threads.cancel(task);
  }
}
