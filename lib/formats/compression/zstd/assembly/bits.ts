// zstd's entropy-coded streams are read from their end backward. A position is the number of bits that are still unread, and a
// negative one means that the stream was too short.

/** The position below the mark that ends a stream, or -1 if there is no mark. */
export function startPosition(from: i32, end: i32): i32 {
  const last = end > from ? <i32>load<u8>(end - 1) : 0;
  return last === 0 ? -1 : (end - from - 1) * 8 + highestBit(last);
}

/** At least the next 56 bits, at the top of a word. Those from before the start of the stream may be anything. */
export function loadBits(from: i32, position: i32): u64 {
  return load<u64>(from + (position >> 3) - 7) << (<u64>(8 - (position & 7)));
}

/** It shifts twice, because a count may be zero and a shift by 64 does nothing. */
export function topBits(word: u64, count: i32): i32 {
  return <i32>((word >> 1) >> <u64>(63 - count));
}

export function highestBit(value: i32): i32 {
  return 31 - clz<i32>(value);
}

export const WIDE = 16;

/** Copies forward, and up to `WIDE` bytes too many. The source must be at least that far from the target. */
export function copyWide(to: i32, from: i32, size: i32): void {
  v128.store(to, v128.load(from));
  for (let at = WIDE; at < size; at += WIDE) v128.store(to + at, v128.load(from + at));
}
