// zstd in and out. The decoder and the encoder are each loaded when first needed.
import type { Compression } from '../compression.ts';

export const zstd: Compression = {
  name: 'zstd',
  extension: '.zst',
  // A data frame, or a skippable one, with which pzstd starts.
  magic: /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/,
  async *decompress(...input) {
    const { decompress } = await import('./decompress.ts');
    yield* decompress(...input);
  },
  async compress(bytes) {
    const { compressMember } = await import('./encoder.ts');
    // The work is done on the main thread, so the event loop gets a turn first.
    await new Promise(setImmediate);
    return compressMember(bytes);
  },
};
