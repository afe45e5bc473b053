import type { Chunks } from '../chunks.ts';

/** A compression of whole files. A new one is a file that defines one of these, and an entry in `index.ts`. */
export interface Compression {
  name: string;
  /** With the dot. */
  extension: string;
  /** The bytes that its files start with. */
  magic: readonly number[];
  /** `name` is the input's, for messages. A cut-off or damaged stream is an error. */
  decompress(source: Chunks, name: string): Chunks;
  /** Makes one member, which must be the same for the same bytes. A compression that is only read has none. */
  compress?(bytes: Buffer): Promise<Buffer>;
}
