// How much of some bytes is UTF-8. Node checks that with wider vectors than WebAssembly has.
import { isUtf8 } from 'node:buffer';

/** Where the first invalid sequence starts, or the length if there is none. */
export function validLength(bytes: Buffer): number {
  if (isUtf8(bytes)) return bytes.length;
  let at = 0;
  while (true) {
    const byte = bytes[at] as number;
    const size = byte < 0x80 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    if (size > 1 && !isUtf8(bytes.subarray(at, at + size))) return at;
    at += size;
  }
}

/** The length without a last character that may be unfinished. */
export function wholeLength(bytes: Buffer): number {
  let end = bytes.length;
  while (end > bytes.length - 3 && (bytes[end - 1] ?? 0) >> 6 === 2) end--;
  return (bytes[end - 1] ?? 0) >= 0xc0 ? end - 1 : bytes.length;
}
