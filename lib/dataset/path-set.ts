const FIRST_SLOTS = 1024;
const MOST_LOAD = 0.75;

/** A set of paths that holds only their 64-bit hashes, in an open-addressing table. An empty slot is 0. */
export class PathSet {
  readonly #foldsCase: boolean;
  #slots = new BigUint64Array(FIRST_SLOTS);
  #count = 0;

  constructor(foldsCase = false) {
    this.#foldsCase = foldsCase;
  }

  #hash(path: string): bigint {
    const name = this.#foldsCase ? path.normalize('NFC').toLowerCase() : path;
    return process.getBuiltinModule('node:crypto').hash('sha256', name, 'buffer').readBigUInt64LE() || 1n;
  }

  /** The slot that has this hash, or else the empty one that it would take. */
  #find(hash: bigint): number {
    const mask = this.#slots.length - 1;
    let slot = Number(BigInt.asUintN(31, hash)) & mask;
    while (this.#slots[slot] !== 0n && this.#slots[slot] !== hash) slot = (slot + 1) & mask;
    return slot;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new BigUint64Array(old.length * 2);
    for (const hash of old) if (hash !== 0n) this.#slots[this.#find(hash)] = hash;
  }

  add(path: string): void {
    const hash = this.#hash(path);
    const slot = this.#find(hash);
    if (this.#slots[slot] === hash) return;
    this.#slots[slot] = hash;
    if (++this.#count > this.#slots.length * MOST_LOAD) this.#grow();
  }

  has(path: string): boolean {
    return this.#slots[this.#find(this.#hash(path))] !== 0n;
  }
}
