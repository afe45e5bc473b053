/** Up to `count` paths, in eight bytes each: a sorted list of their 64-bit hashes. */
export class PathSet {
  readonly #hashes: BigUint64Array;
  readonly #foldsCase: boolean;

  constructor(paths: Iterable<string>, count: number, foldsCase = false) {
    this.#foldsCase = foldsCase;
    this.#hashes = new BigUint64Array(count);
    let index = 0;
    for (const path of paths) this.#hashes[index++] = this.#hash(path);
    this.#hashes.sort();
  }

  #hash(path: string): bigint {
    const name = this.#foldsCase ? path.normalize('NFC').toLowerCase() : path;
    return process.getBuiltinModule('node:crypto').hash('sha256', name, 'buffer').readBigUInt64LE();
  }

  has(path: string): boolean {
    const wanted = this.#hash(path);
    let low = 0;
    for (let high = this.#hashes.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((this.#hashes[middle] as bigint) < wanted) low = middle + 1;
      else high = middle;
    }
    return this.#hashes[low] === wanted;
  }
}
