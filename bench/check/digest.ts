// A digest of a table that ignores the order of rows and columns, and quoting. A lost, repeated or changed row, or a
// cell that has moved to another row or column, changes it but for a chance of one in 2^32.

export const EMPTY_HASH = 0x811c9dc5 | 0;

/** One step of FNV-1a. */
export function addByte(hash: number, byte: number): number {
  return Math.imul(hash ^ byte, 0x01000193);
}

export function hashText(text: string): number {
  let hash = EMPTY_HASH;
  for (let at = 0; at < text.length; at++) hash = addByte(hash, text.charCodeAt(at));
  return hash;
}

/** MurmurHash3's finaliser. Sums of unmixed hashes would let two changes cancel. */
function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Adds a cell to a row's hash, which starts at 0. Hashes of parts of a row add up to that of the whole. */
export function addCell(row: number, columnHash: number, valueHash: number): number {
  return (row + mix(mix(valueHash) + columnHash)) | 0;
}

export class Digest {
  rows = 0;
  sum = 0;

  add(rowHash: number): void {
    this.rows++;
    this.sum = (this.sum + mix(rowHash | 0)) | 0;
  }
}
