// Drops the right rows that cannot match, if the left is much the smaller side. Its keys are first read into a Bloom filter.
import { RpartError } from '../../errors.ts';
import { type Block, type Blocks, tapped } from '../../kernel/blocks.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import type { Join, JoinSide, Rereadable } from './rules.ts';

/** The right must be this many times the left's size for an extra pass over the left to pay. */
const LEAST_RATIO = 8;
/** A smaller right side is taken in before a filter is made. */
const LEAST_RIGHT = 4 * MB;
/** What a row is taken to weigh where the size of a side is not known. */
const ROW_WEIGHT = 64;
/** Rows of 32 bytes then have a word of the filter each, which lets less than one in a hundred other keys through. */
const LEFT_BYTES_PER_BYTE = 4;
const LEAST_SIZE = KB;
const USUAL_SIZE = 32 * KB;

export class KeyFilter {
  /** The memory that it takes. */
  readonly size: number;
  readonly #join: Join;
  readonly #left: Rereadable;
  /** How many bytes the right must have. */
  readonly #threshold: number;
  #address = 0;
  #isComplete = false;

  private constructor(join: Join, left: Rereadable, size: number, threshold: number) {
    this.#join = join;
    this.#left = left;
    this.size = size;
    this.#threshold = threshold;
  }

  /** Returns nothing where a filter would be wrong, or is known not to pay. */
  static of(join: Join, { source, bytes = Infinity }: JoinSide, right: JoinSide): KeyFilter | undefined {
    const { rules, memory } = join;
    const threshold = Math.max(LEAST_RATIO * bytes, Math.min(LEAST_RIGHT, memory / 8));
    if (!source || rules.unmatchedRight || bytes > 4 * memory || (right.bytes ?? Infinity) < threshold) return undefined;
    return new KeyFilter(
      join,
      source,
      clamp(Math.max(bytes / LEFT_BYTES_PER_BYTE, USUAL_SIZE), LEAST_SIZE, memory / 16),
      threshold,
    );
  }

  async #fill(): Promise<void> {
    const { heap } = this.#join.workspace;
    this.#address = heap.allocateLarge(this.size);
    heap.bytes.fill(0, this.#address, this.#address + this.size);
    try {
      for await (const { rows, count } of this.#left.read()) heap.kernel.addToFilter(this.#address, this.size, rows, count);
      this.#isComplete = true;
    } catch (error) {
      // The real pass reports what is wrong with the left, after anything that is wrong with the right.
      if (!(error instanceof RpartError)) throw error;
    }
  }

  #apply({ rows, count }: Block): Block {
    if (!this.#isComplete) return { rows, count };
    return { rows, count: this.#join.workspace.heap.kernel.keepSeen(this.#address, this.size, rows, count) };
  }

  /** The right rows that may match. If their size is not known, the filter starts once enough of them have come. */
  async *filtered({ rows, bytes }: JoinSide): AsyncGenerator<Block> {
    let seen = 0;
    if (bytes !== undefined) await this.#fill();
    for await (const block of rows) {
      seen += block.count * ROW_WEIGHT;
      if (this.#address === 0 && seen >= this.#threshold) await this.#fill();
      yield this.#apply(block);
    }
  }

  /** The left rows. One with a key that the filter never had would have lost its matches, so that is an error. */
  checked(rows: Blocks): Blocks {
    return tapped(rows, (block) => {
      if (this.#apply(block).count < block.count) throw this.#left.changed();
    });
  }

  free(): void {
    this.#join.workspace.heap.free(this.#address);
  }
}
