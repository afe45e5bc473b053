// The last step of a Grace hash join: each left row gets its matches, which are the next in the run of its piece.
import type { Block, Blocks } from '../../kernel/blocks.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import { clamp, KB } from '../../sizes.ts';
import { type Run, RunReader, removeRun } from '../run.ts';
import { SPILL_BUFFER } from '../spill-file.ts';
import { LastKey } from './last-key.ts';
import { Probe } from './probe.ts';
import type { Join } from './rules.ts';

class Attacher {
  readonly #join: Join;
  readonly #readers: RunReader[];
  readonly #addresses: number;
  readonly #probe: Probe;
  readonly #last: LastKey;
  /** Rows that are held back, to be on loan while a task makes the next. */
  #held: Block | undefined;
  #task: Task | undefined;

  constructor(join: Join, runs: Run[]) {
    const { workspace, rules, memory, splits } = join;
    const { heap } = workspace;
    const bufferSize = clamp(memory / 4 / runs.length, KB, SPILL_BUFFER);
    this.#join = join;
    this.#readers = runs.map((run) => new RunReader(workspace, run, bufferSize, true));
    this.#addresses = heap.allocate(4 * runs.length);
    this.#probe = new Probe(heap, rules);
    this.#last = new LastKey(heap);
    for (const [index, { address }] of this.#readers.entries()) heap.set(this.#addresses, 4 * index, address);
    this.#probe.set(L.PROBE_RUNS, this.#addresses);
    this.#probe.set(L.PROBE_RUN_COUNT, runs.length);
    this.#probe.set(L.PROBE_SEED, splits);
  }

  async *attach(left: Block): AsyncGenerator<Block> {
    const { workspace } = this.#join;
    const probe = this.#probe;
    probe.assign(left);
    probe.set(L.PROBE_CURRENT, this.#last.row);
    do {
      if (this.#held) probe.switchRoom();
      else probe.makeRoom();
      const task = workspace.threads.submit('attachMatches', probe.address);
      this.#task = task;
      yield* this.release();
      this.#task = undefined;
      await workspace.threads.finish(task);
      if (probe.get(L.PROBE_HAS_FAILED)) for (const reader of this.#readers) reader.check();
      this.#held = probe.made;
      // A second room is of no use to one thread, and too large with long rows.
      if (!workspace.threads.started || workspace.heap.usableShare < 1) yield* this.release();
      await workspace.yieldAndCheckAbort();
    } while (!probe.isDone);
    this.#last.hold(left);
  }

  *release(): Generator<Block> {
    if (this.#held) yield this.#held;
    this.#held = undefined;
  }

  free(): void {
    const { heap, threads } = this.#join.workspace;
    if (this.#task !== undefined) threads.cancel(this.#task);
    for (const part of [this.#probe, this.#last, ...this.#readers]) part.free();
    heap.free(this.#addresses);
  }
}

/** `runs` has one run for each piece, or one for them all. They are removed as they are read. */
export async function* attachMatches(join: Join, left: Blocks, runs: Run[]): AsyncGenerator<Block> {
  const attacher = new Attacher(join, runs);
  try {
    for await (const block of left) if (block.count > 0) yield* attacher.attach(block);
    yield* attacher.release();
  } finally {
    attacher.free();
    runs.forEach(removeRun);
  }
}
