// xz, which is only read. The decoder is loaded when it is first needed.
import type { Compression } from '../compression.ts';

export const xz: Compression = {
  name: 'xz',
  extension: '.xz',
  magic: /^\xfd7zXZ\0/,
  async *decompress(...input) {
    const { decompress } = await import('./decompress.ts');
    yield* decompress(...input);
  },
};
