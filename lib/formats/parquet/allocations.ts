import { type Heap, Region } from '../../kernel/heap.ts';

/** Room in the heap that is all freed at once. */
export class Allocations {
  readonly #heap: Heap;
  readonly #addresses: number[] = [];
  readonly #regions: Region[] = [];

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  readonly zeroed = (size: number): number => {
    const address = this.#heap.allocateZeroed(size);
    this.#addresses.push(address);
    return address;
  };

  region(size = 0): Region {
    const region = new Region(this.#heap, size);
    this.#regions.push(region);
    return region;
  }

  free(): void {
    this.#heap.free(...this.#addresses.splice(0));
    for (const region of this.#regions.splice(0)) region.free();
  }
}

/** Like `ensure`, but it keeps nothing and takes little more than it must, since a wide table has thousands of regions. */
export function refit(region: Region, size: number): number {
  if (size <= region.size && region.at !== 0) return region.at;
  region.free();
  return region.ensure(size + (size >> 4));
}
