// A kernel and the memory it works in. A page is resident from its first use until the heap is
// collected, so the large buffers share one zone of fixed size and take turns in it.

import kernelBase64 from 'kernel.wasm';
import { RpartError } from '../errors.ts';
import { MB } from '../sizes.ts';
import { Allocator } from './allocator.ts';
import type { Host, Kernel } from './exports/index.ts';
import { instantiate } from './instance.ts';
import { SLACK } from './layout/index.ts';

const PAGE = 65536;
/** Addresses are signed 32-bit integers. */
export const MAX_HEAP = 2047 * MB;
/** Growing is a system call, and new pages cost nothing until they are used. */
const GROWTH = 16 * MB;
/** With less, a job would do little but spill. */
const LEAST_USABLE_SHARE = 1 / 4;

let compiled: WebAssembly.Module | undefined;

/** @internal */
export function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(Buffer.from(kernelBase64, 'base64'));
  return compiled;
}

function outOfMemory(cause: unknown): RpartError {
  const advice = 'lower --memory or --max-record; under ulimit -v, Node also needs --disable-wasm-trap-handler';
  return new RpartError('OUT_OF_MEMORY', `cannot get the memory to work in: ${advice}`, { cause });
}

function padded(size: number): number {
  return Math.ceil((size + 2 * SLACK) / SLACK) * SLACK;
}

export class Heap {
  /** @internal Left out of the published types, since only the DOM's declare WebAssembly. */
  readonly memory: WebAssembly.Memory;
  readonly kernel: Kernel;
  readonly host: Host = {};
  readonly capacity: number;
  /** These two are replaced when the heap grows. An older view still works, for the addresses it had. */
  bytes: Buffer;
  view: DataView;
  /** Changes whenever the allocations are forgotten. */
  epoch = 0;
  /** How much of their share of the zone its users may fill. See `withhold`. */
  usableShare = 1;
  #zoneSize = 0;
  /** The memory gives a new buffer each time it grows. */
  readonly #buffers = new WeakSet<ArrayBufferLike>();
  #zone = new Allocator(0, 0);
  #rest = new Allocator(0, 0);

  constructor(capacity: number, zone = 0) {
    this.capacity = capacity;
    try {
      this.memory = new WebAssembly.Memory({ initial: 1, maximum: Math.ceil(capacity / PAGE), shared: true });
    } catch (error) {
      throw outOfMemory(error);
    }
    this.kernel = instantiate(kernelModule(), this.memory, this.host);
    this.bytes = Buffer.from(this.memory.buffer);
    this.view = new DataView(this.bytes.buffer);
    this.#buffers.add(this.bytes.buffer);
    this.reset(zone);
  }

  /** Forgets every allocation, and lays out a zone of this size. */
  reset(zone: number): void {
    const zoneEnd = PAGE + Math.ceil(zone / PAGE) * PAGE;
    this.epoch++;
    this.usableShare = 1;
    this.#zoneSize = zone;
    this.#zone = new Allocator(PAGE, zoneEnd);
    this.#rest = new Allocator(zoneEnd, this.capacity);
  }

  /**
   * Makes up for `size` bytes that are held outside the zone, such as the copies of a long row, by leaving as much of the
   * zone unused. That helps only with pages that have not been used yet. The largest size so far counts.
   */
  withhold(size: number): void {
    this.usableShare = Math.min(this.usableShare, Math.max(1 - size / this.#zoneSize, LEAST_USABLE_SHARE));
  }

  /** What may be filled of a share of the zone. */
  usable(size: number): number {
    return Math.floor(size * this.usableShare);
  }

  /** Returns the address of `size` bytes that hold anything, with `SLACK` after them. */
  allocate(size: number): number {
    return this.#take(this.#rest, size);
  }

  /** Allocates from the zone, unless one huge row needs more than is left there. */
  allocateLarge(size: number): number {
    return this.#take(this.#zone, size) || this.allocate(size);
  }

  allocateZeroed(size: number): number {
    const address = this.allocate(size);
    this.bytes.fill(0, address, address + size);
    return address;
  }

  /** Gives back the end of an allocation. */
  shrink(address: number, size: number): void {
    if (!this.#zone.shrink(address, padded(size))) this.#rest.shrink(address, padded(size));
  }

  free(...addresses: number[]): void {
    for (const address of addresses) if (!this.#zone.give(address)) this.#rest.give(address);
  }

  #take(allocator: Allocator, size: number): number {
    const address = allocator.take(padded(size));
    const end = address + padded(size);
    if (address === 0 && allocator === this.#rest) throw outOfMemory(undefined);
    if (address !== 0 && end > this.bytes.length) this.#grow(Math.min(end + GROWTH, this.capacity));
    return address;
  }

  #grow(size: number): void {
    try {
      this.memory.grow(Math.ceil((size - this.bytes.length) / PAGE));
    } catch (error) {
      throw outOfMemory(error);
    }
    this.bytes = Buffer.from(this.memory.buffer);
    this.view = new DataView(this.bytes.buffer);
    this.#buffers.add(this.bytes.buffer);
  }

  get(base: number, offset: number): number {
    return this.view.getInt32(base + offset, true);
  }

  set(base: number, offset: number, value: number): void {
    this.view.setInt32(base + offset, value, true);
  }

  /** A view, not a copy. */
  slice(at: number, size: number): Buffer {
    return this.bytes.subarray(at, at + size);
  }

  text(at: number, size: number): string {
    return this.bytes.toString('utf8', at, at + size);
  }

  holds(bytes: Uint8Array): boolean {
    return this.#buffers.has(bytes.buffer);
  }

  /** Copies bytes in, and returns their end. */
  write(at: number, bytes: Uint8Array): number {
    // `set` and `copy` move one byte at a time into shared memory; `fill` is a plain memcpy.
    if (bytes.length > 0) this.bytes.fill(bytes, at, at + bytes.length);
    return at + bytes.length;
  }

  /** A copy that outlives the heap's bytes. */
  copyOut(at: number, size: number): Buffer {
    return size === 0 ? Buffer.alloc(0) : Buffer.allocUnsafe(size).fill(this.slice(at, size));
  }
}

let shared: Heap | undefined;

/** A heap for small tasks outside any run, such as hashing one key. */
export function sharedHeap(): Heap {
  shared ??= new Heap(512 * MB);
  return shared;
}

/** An allocation that can be traded for a larger one. */
export class Region {
  at = 0;
  size = 0;
  readonly #heap: Heap;

  constructor(heap: Heap, size = 0) {
    this.#heap = heap;
    this.ensure(size);
  }

  get end(): number {
    return this.at + this.size;
  }

  /** Makes room for `size` bytes, carrying over the first `kept`. Returns the address. */
  ensure(size: number, kept = 0): number {
    if (size <= this.size && this.at !== 0) return this.at;
    // Pages that a region leaves stay resident, so it takes few, large steps.
    const larger = Math.max(size, Math.min(this.size * 8, size + 32 * MB));
    const at = this.#heap.allocate(larger);
    if (kept > 0) this.#heap.kernel.copy(at, this.at, kept);
    this.#heap.free(this.at);
    this.at = at;
    this.size = larger;
    return at;
  }

  /** Holds text as UTF-8 after `offset` bytes, and returns its size. */
  putText(text: string, offset = 0): number {
    const at = this.ensure(offset + text.length * 3);
    const { bytes } = this.#heap;
    // A call into Node costs as much as copying a dozen characters here.
    let size = 0;
    for (; size < text.length && text.length <= 12 && text.charCodeAt(size) < 0x80; size++)
      bytes[at + offset + size] = text.charCodeAt(size);
    return size === text.length ? size : bytes.write(text, at + offset, text.length * 3);
  }

  free(): void {
    this.#heap.free(this.at);
    this.at = 0;
    this.size = 0;
  }
}
