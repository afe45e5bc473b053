// The table of compressions.

import type { Compression } from './compression.ts';
import { gzip } from './gzip.ts';

export const COMPRESSIONS: readonly Compression[] = [gzip];

/** How many bytes tell one compression from another. */
export const MAGIC_BYTES = 6;

export function compressionOfContent(start: Buffer): Compression | undefined {
  return COMPRESSIONS.find(({ magic }) => magic.every((byte, index) => start[index] === byte));
}

export function compressionOfName(name: string): Compression | undefined {
  return COMPRESSIONS.find(({ extension }) => name.slice(-extension.length).toLowerCase() === extension);
}

export function withoutCompression(name: string): string {
  return name.slice(0, name.length - (compressionOfName(name)?.extension.length ?? 0));
}

/** The compression that some options ask for. `usual` applies if they do not say. */
export function chosenCompression(options: { gzip?: boolean }, usual?: Compression): Compression | undefined {
  if (options.gzip === undefined) return usual;
  return options.gzip ? gzip : undefined;
}
