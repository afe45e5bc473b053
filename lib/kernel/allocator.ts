/** Hands out ranges of addresses, lowest first, so that pages already resident are the ones reused. */
export class Allocator {
  /** In order of address, and never adjacent. */
  readonly #gaps: { start: number; end: number }[];
  readonly #sizes = new Map<number, number>();

  constructor(start: number, end: number) {
    this.#gaps = [{ start, end }];
  }

  /** Returns 0 if no gap is large enough. */
  take(size: number): number {
    const gap = this.#gaps.find(({ start, end }) => end - start >= size);
    if (!gap) return 0;
    const address = gap.start;
    gap.start += size;
    if (gap.start === gap.end) this.#gaps.splice(this.#gaps.indexOf(gap), 1);
    this.#sizes.set(address, size);
    return address;
  }

  /** Keeps the first `size` bytes of a range. Returns false if the address is not one of this allocator's. */
  shrink(address: number, size: number): boolean {
    const old = this.#sizes.get(address);
    if (old === undefined) return false;
    if (size >= old) return true;
    this.#sizes.set(address, size).set(address + size, old - size);
    return this.give(address + size);
  }

  /** Returns false if the address is not one of this allocator's. */
  give(address: number): boolean {
    const size = this.#sizes.get(address);
    if (size === undefined) return false;
    this.#sizes.delete(address);
    const gaps = this.#gaps;
    const found = gaps.findIndex(({ start }) => start > address);
    const index = found < 0 ? gaps.length : found;
    const [before, after] = [gaps[index - 1], gaps[index]];
    const gap = { start: address, end: address + size };
    if (after?.start === gap.end) {
      gap.end = after.end;
      gaps.splice(index, 1);
    }
    if (before?.end === gap.start) before.end = gap.end;
    else gaps.splice(index, 0, gap);
    return true;
  }
}
