// Loops over plain bytes. Addresses are i32: the heap stays under 2 GB.

export const LF = 10;
export const CR = 13;
export const TAB = 9;
export const SPACE = 32;
export const QUOTE = 34;
export const COMMA = 44;
export const BACKSLASH = 92;

export function get(base: i32, offset: i32): i32 {
  return load<i32>(base + offset);
}

export function set(base: i32, offset: i32, value: i32): void {
  store<i32>(base + offset, value);
}

export function byteAt(at: i32): i32 {
  return <i32>load<u8>(at);
}

/** Stores one byte and returns the address after it. */
export function putByte(to: i32, byte: i32): i32 {
  store<u8>(to, byte);
  return to + 1;
}

export function isDigit(byte: i32): bool {
  return <u32>(byte - 48) < 10;
}

export function isBlank(byte: i32): bool {
  return byte === SPACE || byte === TAB;
}

export function isRowEnd(byte: i32): bool {
  return byte === LF || byte === CR;
}

export function splat(byte: i32): v128 {
  return i8x16.splat(<i8>byte);
}

/** Copies, and returns the end of the copy. It may overwrite the 32 bytes after that. */
export function copy(to: i32, from: i32, size: i32): i32 {
  let done = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    done += 32;
  } while (done < size);
  return to + size;
}

/** The same in steps of 64 bytes, so that rows of like size take as many, and the branch is predicted. */
export function copyRow(to: i32, from: i32, size: i32): i32 {
  let done = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    v128.store(to + done, v128.load(from + done, 32), 32);
    v128.store(to + done, v128.load(from + done, 48), 48);
    done += 64;
  } while (done < size);
  return to + size;
}

/** Copies without touching a byte past the end. */
export function copyExactly(to: i32, from: i32, size: i32): void {
  let done = 0;
  for (; done + 8 <= size; done += 8) store<u64>(to + done, load<u64>(from + done));
  for (; done < size; done++) store<u8>(to + done, load<u8>(from + done));
}

export function clear(at: i32, size: i32): void {
  let done = 0;
  for (; done + 16 <= size; done += 16) v128.store(at + done, splat(0));
  for (; done < size; done++) store<u8>(at + done, 0);
}

/** Orders bytes as unsigned, a prefix first. */
export function compare(a: i32, aSize: i32, b: i32, bSize: i32): i32 {
  const shared = min(aSize, bSize);
  for (let done = 0; done < shared; done += 16) {
    const differing = i8x16.bitmask(i8x16.eq(v128.load(a + done), v128.load(b + done))) ^ 0xffff;
    if (differing !== 0) {
      const at = done + ctz(differing);
      if (at < shared) return byteAt(a + at) - byteAt(b + at);
      break;
    }
  }
  return aSize - bSize;
}

export function equal(a: i32, b: i32, size: i32): bool {
  let done = 0;
  while (true) {
    const same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(a + done), v128.load(b + done))));
    if (done + same >= size) return true;
    if (same < 16) return false;
    done += 16;
  }
}

/** The first place of a byte, or `end`. */
export function find(from: i32, end: i32, byte: i32): i32 {
  for (let at = from; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), splat(byte)));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

/** The first LF or CR, or `end`. */
export function findRowEnd(from: i32, end: i32): i32 {
  for (let at = from; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, splat(LF)), i8x16.eq(bytes, splat(CR))));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

/** The first byte that is not ASCII, or `end`. */
export function skipAscii(from: i32, end: i32): i32 {
  for (let at = from; at < end; at += 16) {
    const found = i8x16.bitmask(v128.load(at));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

/** The code point whose first byte is at `at`, in valid UTF-8. */
export function codePointAt(at: i32): i32 {
  const first = byteAt(at);
  if (first < 0x80) return first;
  const size = clz(~(first << 24));
  let point = first & (0x7f >> size);
  for (let i = 1; i < size; i++) point = (point << 6) | (byteAt(at + i) & 0x3f);
  return point;
}

export function utf8Size(point: i32): i32 {
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

export function putCodePoint(to: i32, point: i32): i32 {
  const size = utf8Size(point);
  if (size === 1) return putByte(to, point);
  store<u8>(to, (0xff00 >> size) | (point >> (6 * (size - 1))));
  for (let i = 1; i < size; i++) store<u8>(to + i, 0x80 | ((point >> (6 * (size - 1 - i))) & 0x3f));
  return to + size;
}
