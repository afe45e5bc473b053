// The compressions of pages.
import type { CompressionName } from '../../compression/index.ts';
import * as L from '../layout/index.ts';

export interface PageCodec {
  number: number;
  /** For the codecs that the module lacks. They run on the main thread. */
  compress?(page: Buffer): Buffer;
}

const GZIP_LEVEL = 3;
/** With an output buffer that is large enough, zlib leaves no pieces to the collector. */
const GZIP_OVERHEAD = 1024;

export async function pageCodec(name: CompressionName): Promise<PageCodec> {
  if (name === 'snappy' || name === 'none') return { number: name === 'snappy' ? L.SNAPPY : L.UNCOMPRESSED };
  if (name === 'zstd') return { number: L.ZSTD, compress: (await import('../../compression/zstd/encoder.ts')).compressBlock };
  const { gzipSync } = process.getBuiltinModule('node:zlib');
  return { number: L.GZIP, compress: (page) => gzipSync(page, { level: GZIP_LEVEL, chunkSize: page.length + GZIP_OVERHEAD }) };
}
