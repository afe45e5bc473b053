// The table of compressions.

import { usage } from '../../errors.ts';
import type { Compression } from './compression.ts';
import { gzip } from './gzip.ts';
import { xz } from './xz/index.ts';
import { zstd } from './zstd/index.ts';

export const COMPRESSIONS: readonly Compression[] = [gzip, zstd, xz];

/** What `--compress` takes. Snappy has no files of its own: it compresses the pages inside Parquet. */
export const COMPRESSION_NAMES = ['gzip', 'zstd', 'snappy', 'none'] as const;
export type CompressionName = (typeof COMPRESSION_NAMES)[number];

export interface CompressionOptions {
  compress?: CompressionName;
  gzip?: boolean;
}

/** How many bytes tell one compression from another. */
export const MAGIC_BYTES = 6;

export function compressionOfContent(start: Buffer): Compression | undefined {
  const text = start.toString('latin1', 0, MAGIC_BYTES);
  return COMPRESSIONS.find(({ magic }) => magic.test(text));
}

export function compressionOfName(name: string): Compression | undefined {
  return COMPRESSIONS.find(({ extension }) => name.slice(-extension.length).toLowerCase() === extension);
}

export function withoutCompression(name: string): string {
  return name.slice(0, name.length - (compressionOfName(name)?.extension.length ?? 0));
}

/** What `compress`, or its short form `gzip`, asks for. Undefined if neither is given. */
export function askedCompression(options: CompressionOptions): CompressionName | undefined {
  const { compress } = options;
  if (options.gzip && compress !== undefined && compress !== 'gzip') throw usage(`--gzip contradicts --compress ${compress}`);
  if (compress !== undefined || options.gzip === undefined) return compress;
  return options.gzip ? 'gzip' : 'none';
}

/** The compression of whole files that some options ask for. `usual` applies if they do not say, and if it can be written. */
export function chosenCompression(options: CompressionOptions, usual?: Compression): Compression | undefined {
  const asked = askedCompression(options);
  if (asked === undefined) return usual?.compress ? usual : undefined;
  if (asked === 'snappy') throw usage('--compress snappy is only for Parquet; text takes gzip or zstd');
  return COMPRESSIONS.find(({ name }) => name === asked);
}
