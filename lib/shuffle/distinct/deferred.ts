// Finds the duplicates among more keys than fit in memory, and writes each row to disk only once.
//
// The rows are spooled in input order, while a Bloom filter notes the keys that may have come more than once. A first pass over
// the spool sorts only those keys, without their rows, which shows the ordinals of the surplus rows. A second leaves those out.
import { after, type Block, type Blocks, endOf, HeldKey, keyAt, keySize } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB } from '../../sizes.ts';
import { Sorter } from '../sort/sorter.ts';
import { SPILL_BUFFER, Spool } from '../spill-file.ts';

export interface DistinctRule {
  /** The first so many rows of each key, or the last one. */
  keep: { first: number } | 'last';
  /** How many bytes at the start of a key name its partition. */
  prefix: number;
  /**
   * For keys as long as their rows: gives rows new values that are equal for equal keys, each followed by room for an ordinal.
   * The spool then holds only a hash of each key.
   */
  remakeKeys?(rows: Blocks): Blocks;
}

/** Of the memory. Until the input ends, the table that comes before this has a half. */
const FILTER_SHARE = 1 / 4;
const SUSPECTS_SHARE = 1 / 2;
const SURPLUS_SHARE = 3 / 8;
const SMALLEST_FILTER = KB;

/** Of rows that are sorted by key, gives the ordinals of those beyond the first `limit` of each. */
async function* surplusOf(heap: Heap, sorted: Blocks, limit: number): AsyncGenerator<Block> {
  const key = new HeldKey(heap);
  const runLength = heap.allocate(Float64Array.BYTES_PER_ELEMENT);
  try {
    for await (const block of sorted) {
      if (key.advance(block.rows, L.ORDINAL_BYTES)) heap.view.setFloat64(runLength, 0, true);
      const last = endOf(block) - L.ROW_BYTES;
      key.hold(keyAt(heap, last), keySize(heap, last) - L.ORDINAL_BYTES);
      yield { rows: block.rows, count: heap.kernel.keepSurplus(block.rows, block.count, limit, runLength) };
    }
  } finally {
    key.free();
    heap.free(runLength);
  }
}

/** Leaves out the rows with these ordinals. Both are in input order. */
async function* without(heap: Heap, blocks: Blocks, ordinals: AsyncGenerator<Block>): AsyncGenerator<Block> {
  const counts = heap.allocate(L.COUNTS_BYTES);
  try {
    let listed: Block | undefined = (await ordinals.next()).value;
    for await (const block of blocks) {
      let rest = block;
      while (listed && rest.count > 0) {
        heap.kernel.dropListed(rest.rows, rest.count, listed.rows, listed.count, counts);
        yield { rows: rest.rows, count: heap.get(counts, L.COUNTS_KEPT) };
        rest = after(rest, heap.get(counts, L.COUNTS_TAKEN));
        listed = after(listed, heap.get(counts, L.COUNTS_USED));
        if (listed.count === 0) listed = (await ordinals.next()).value;
      }
      if (rest.count > 0) yield rest;
    }
  } finally {
    await ordinals.return(undefined);
    heap.free(counts);
  }
}

export class DeferredRows {
  readonly #workspace: Workspace;
  readonly #memory: number;
  readonly #rule: DistinctRule;
  readonly #filterSize: number;
  readonly #hashedKeys: Region;
  #filter = 0;
  #spool: Spool | undefined;
  /** Whether the filter has suspected any key. */
  #hasSuspects = false;

  /** It takes no memory until the first row comes. */
  constructor(workspace: Workspace, memory: number, rule: DistinctRule) {
    this.#workspace = workspace;
    this.#memory = memory;
    this.#rule = rule;
    this.#filterSize = Math.max(Math.floor(memory * FILTER_SHARE), SMALLEST_FILTER);
    this.#hashedKeys = new Region(workspace.heap);
  }

  get isEmpty(): boolean {
    return this.#spool === undefined;
  }

  add({ rows, count }: Block): void {
    const { heap } = this.#workspace;
    const { prefix, remakeKeys } = this.#rule;
    if (!this.#spool) {
      this.#filter = heap.allocateLarge(this.#filterSize);
      heap.bytes.fill(0, this.#filter, this.#filter + this.#filterSize);
      this.#spool = new Spool(this.#workspace, Math.min(SPILL_BUFFER, this.#filterSize));
    }
    if (remakeKeys)
      heap.kernel.hashKeys(rows, count, prefix, this.#hashedKeys.ensure(count * (prefix + L.KEY_HASH_BYTES + L.ORDINAL_BYTES)));
    if (heap.kernel.addToFilter(this.#filter, this.#filterSize, rows, count) > 0) this.#hasSuspects = true;
    this.#spool.add({ rows, count });
  }

  async *#spooled(spool: Spool): AsyncGenerator<Block> {
    for (const block of spool.blocks()) {
      yield block;
      await this.#workspace.yieldAndCheckAbort();
    }
  }

  /** The rows whose keys may have come more than once. */
  async *#suspects(spool: Spool): AsyncGenerator<Block> {
    const { kernel } = this.#workspace.heap;
    for await (const { rows, count } of this.#spooled(spool)) {
      const kept = kernel.keepSuspects(this.#filter, this.#filterSize, rows, count);
      if (kept > 0) yield { rows, count: kept };
    }
  }

  /** Adds the ordinal of each row that is not to be kept to `surplus`. */
  async #findSurplus(spool: Spool, surplus: Sorter): Promise<void> {
    const { heap } = this.#workspace;
    const { keep, remakeKeys } = this.#rule;
    // With its ordinal inverted, a key's last row sorts first.
    const [limit, inversion] = keep === 'last' ? [1, ~0] : [keep.first, 0];
    const suspects = new Sorter(this.#workspace, this.#memory * SUSPECTS_SHARE);
    try {
      for await (const block of remakeKeys ? remakeKeys(this.#suspects(spool)) : this.#suspects(spool)) {
        if (remakeKeys) heap.kernel.useValuesAsKeys(block.rows, block.count);
        heap.kernel.invertOrdinals(block.rows, block.count, inversion);
        await suspects.add(block);
        // The spool's last rows are in its buffer, where the next pass finds them again.
        heap.kernel.invertOrdinals(block.rows, block.count, inversion);
      }
      this.#freeFilter();
      for await (const block of surplusOf(heap, suspects.sorted(), limit)) {
        heap.kernel.invertOrdinals(block.rows, block.count, inversion);
        await surplus.add(block);
      }
    } finally {
      suspects.free();
    }
  }

  /** Ends the input, and yields the rows to keep in the order they came. */
  async *kept(): AsyncGenerator<Block> {
    const spool = this.#spool;
    if (!spool) return;
    const surplus = new Sorter(this.#workspace, this.#memory * SURPLUS_SHARE);
    try {
      if (this.#hasSuspects) await this.#findSurplus(spool, surplus);
      yield* without(this.#workspace.heap, this.#spooled(spool), surplus.sorted());
    } finally {
      surplus.free();
    }
  }

  #freeFilter(): void {
    this.#workspace.heap.free(this.#filter);
    this.#filter = 0;
  }

  free(): void {
    this.#freeFilter();
    this.#spool?.free();
    this.#hashedKeys.free();
  }
}
