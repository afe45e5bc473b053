// Compressed output is a chain of independent members, so that threads can share the work and the bytes never vary.
import { MB } from '../../sizes.ts';
import { release } from '../../system/buffers.ts';
import type { Compression } from './compression.ts';

/** How many bytes go into one member. */
export const MEMBER = MB;

interface Compressing {
  bytes: Buffer;
  member: Promise<Buffer>;
  deliver(member: Buffer): unknown;
}

/** Compresses members side by side, and delivers them in the order given. */
export class MemberCompressor {
  readonly #compression: Compression;
  readonly #width: number;
  readonly #queue: Compressing[] = [];
  readonly #spare: Buffer[] = [];

  constructor(compression: Compression, threads: number) {
    this.#compression = compression;
    this.#width = threads;
  }

  /** Room for the bytes of one member. Using it again keeps the C heap from fragmenting. */
  room(): Buffer {
    return this.#spare.pop() ?? Buffer.allocUnsafeSlow(MEMBER);
  }

  /** `bytes` start a buffer from `room`, which this takes back. A member is borrowed until `deliver` has settled. */
  async add(bytes: Buffer, deliver: (member: Buffer) => unknown): Promise<void> {
    await this.drain(this.#width - 1);
    const member = this.#compression.compress?.(bytes) as Promise<Buffer>;
    member.catch(() => {});
    this.#queue.push({ bytes, member, deliver });
  }

  async drain(leaving = 0): Promise<void> {
    while (this.#queue.length > leaving) {
      const { bytes, member, deliver } = this.#queue.shift() as Compressing;
      const compressed = await member;
      this.#spare.push(Buffer.from(bytes.buffer));
      await deliver(compressed);
      release(compressed);
    }
  }
}
